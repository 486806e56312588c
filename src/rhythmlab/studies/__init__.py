"""What is particular to one paper, its published figures included."""
