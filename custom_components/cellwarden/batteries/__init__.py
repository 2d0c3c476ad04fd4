"""The three kinds of battery, behind the one interface of base.py."""
