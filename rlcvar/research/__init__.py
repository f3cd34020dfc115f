"""What researchers call: the environments' data, scoring a policy, and methods of their own."""
