"""From the Turing threshold of Bazykin's model II to its pattern, saved as a picture."""

import predprey as pp

model = pp.rescale(pp.models.bazykin_2(), polynomial=False).model
print(pp.turing(model))

point = model.at(alpha="2/3", gamma="1/4", delta="1/3", epsilon="1/12")
print(pp.turing(point))
print(pp.amplitude_equations(point))

found = pp.pattern(point, diffusion=(1, 11), size=(64, 64), points=32)
print(found)
pp.plot.pattern(found).figure.savefig("holes.png")
