"""Gramicidin after a jump in one bath's temperature."""
