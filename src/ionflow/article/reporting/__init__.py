"""The verdicts, and the pages that present them."""
