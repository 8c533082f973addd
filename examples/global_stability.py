"""Prove global stability with a constant refuge, and check a Dulac function of one's own."""

import predprey as pp

model = pp.models.refuge_2()
theorem = pp.global_dynamics(model).globally_stable
print(theorem)
print("certificate checks:", theorem.certificate.verify())

print(pp.certify(model, dulac="1/(x*y)"))
print(pp.certify(model, region="y <= r/q"))
