"""The former home of `write`."""

from ftq.output.writers import write as write
