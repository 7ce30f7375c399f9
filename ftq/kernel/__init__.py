"""The compiled loops. They see integers and arrays only, and run without the interpreter lock."""
