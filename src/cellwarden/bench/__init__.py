"""`cellwarden bench`: accuracy, cost and behaviour under faults."""
