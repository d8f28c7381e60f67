"""Valid inequalities, one family a module, and the loop that separates them."""
