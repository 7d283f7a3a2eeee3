"""The studies that show why a claim of the article does not hold.

defaults.yaml holds their settings, so that a config which does not mention them is complete.
"""
