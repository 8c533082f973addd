"""A mobile predator makes two equal patches unequal."""

import predprey as pp

model = pp.rescale(pp.models.bazykin_2(), polynomial=False).model
point = model.at(alpha="2/3", gamma="1/4", delta="1/3", epsilon="1/12")

(symmetric,) = pp.symmetry_breaking(point, migration=("1/24", "m"))
print("The symmetry breaks at m =", symmetric.threshold)

for rate in (symmetric.threshold / 2, symmetric.threshold * 2):
    print(f"\nWith m = {rate}:")
    print(pp.equilibria(pp.two_patch(point, migration=("1/24", rate))))
