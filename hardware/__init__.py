"""The boards' circuits. `python -m hardware` writes their pictures, netlists and parts lists."""
