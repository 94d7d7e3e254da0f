"""The product version, stored with every run."""

VERSION = "0.1.0"
