"""The certificate format and its checker. Imports `cutlab.core` alone."""
