"""The food chain of Hastings and Powell: its equilibria, and where the positive one oscillates."""

import sympy as sp

import predprey as pp

chain = pp.models.food_chain().at(a1=5, a2="1/10", b2=2, d1="2/5", d2="1/100")
print(pp.equilibria(chain.at(b1=3)))

hopf = pp.hopf_surface(chain)
for root in sp.Poly(hopf.polynomial).real_roots():
    if hopf.contains(b1=root):
        print(f"A pair of eigenvalues is imaginary at b1 = {float(root):.6f}")
