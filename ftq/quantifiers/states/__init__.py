"""Methods that evaluate the tree in one state after another. A state says which basic events occur."""
