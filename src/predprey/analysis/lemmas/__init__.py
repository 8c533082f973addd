"""The derivations: what each analysis found, told as lemmas with proofs."""
