"""What only programs and notebooks written for an earlier release need."""
