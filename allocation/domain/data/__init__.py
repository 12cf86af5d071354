"""A term's rooms, classes and rules: editing them, and turning rows into a problem and back."""
