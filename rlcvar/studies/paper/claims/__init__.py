"""The paper's figures and claims, set against ours."""
