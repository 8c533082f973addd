"""Combine an Allee effect, a constant refuge and a saturating response, and classify exactly."""

import predprey as pp
from predprey.models import blocks

exposed = f"x - {blocks.constant_refuge()}"
model = blocks.gause(blocks.allee(), blocks.holling2(exposed))
print(model)

fixed = model.at(r=1, K=10, m=1, sigma="1/2", q=1, a=2, p=3, c=2)
for equilibrium in pp.equilibria(fixed):
    print(equilibrium.point, equilibrium.kind)
