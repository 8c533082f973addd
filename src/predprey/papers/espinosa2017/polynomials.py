"""The long polynomials of model II: four as espinosa2017 prints them, and two that it omits."""

P56 = (
    "alpha**4*delta*gamma**2 - 4*alpha**3*delta**2 + 2*alpha**3*delta*epsilon*gamma**2"
    " - 2*alpha**3*delta*gamma + 4*alpha**3*epsilon*gamma**3 - 12*alpha**2*delta**2*epsilon"
    " + alpha**2*delta*epsilon**2*gamma**2 - 22*alpha**2*delta*epsilon*gamma + alpha**2*delta"
    " - 12*alpha**2*epsilon*gamma**2 - 12*alpha*delta**2*epsilon**2"
    " - 20*alpha*delta*epsilon**2*gamma + 20*alpha*delta*epsilon + 12*alpha*epsilon*gamma"
    " - 4*delta**2*epsilon**3 - 8*delta*epsilon**2 - 4*epsilon"
)
P57 = (
    "alpha**3*delta**2*gamma - alpha**3*delta**2 + alpha**3*delta*gamma**3 - alpha**3*delta*gamma"
    " + 3*alpha**2*delta**2*epsilon*gamma - 3*alpha**2*delta**2*epsilon"
    " - 2*alpha**2*delta**2*gamma + alpha**2*delta**2 + alpha**2*delta*epsilon*gamma**3"
    " + 4*alpha**2*delta*epsilon*gamma**2 - 7*alpha**2*delta*epsilon*gamma"
    " - 2*alpha**2*delta*gamma**2 - 4*alpha**2*epsilon*gamma**2"
    " + 3*alpha*delta**2*epsilon**2*gamma - 3*alpha*delta**2*epsilon**2"
    " - 4*alpha*delta**2*epsilon*gamma + 2*alpha*delta**2*epsilon + alpha*delta**2*gamma"
    " + alpha*delta**2 + 4*alpha*delta*epsilon**2*gamma**2 - 7*alpha*delta*epsilon**2*gamma"
    " - 2*alpha*delta*epsilon*gamma + 4*alpha*delta*epsilon + alpha*delta*gamma"
    " - 4*alpha*epsilon**2*gamma**2 + 4*alpha*epsilon*gamma + delta**2*epsilon**3*gamma"
    " - delta**2*epsilon**3 - 2*delta**2*epsilon**2*gamma + delta**2*epsilon**2"
    " + delta**2*epsilon*gamma + delta**2*epsilon - delta**2 - delta*epsilon**3*gamma"
    " + 6*delta*epsilon**2*gamma - 4*delta*epsilon**2 - delta*epsilon*gamma - 4*delta*epsilon"
    " - 4*epsilon**2*gamma"
)
P58 = (
    "4*alpha**4*delta*gamma**4 - 4*alpha**4*delta*gamma**3 - 4*alpha**4*gamma**4"
    " + 28*alpha**3*delta*gamma**3 - 28*alpha**3*delta*gamma**2 - 28*alpha**3*gamma**3"
    " + 8*alpha**2*delta**2*gamma**2 - 85*alpha**2*delta**2*gamma + 125*alpha**2*delta**2"
    " - 12*alpha**2*delta*gamma**2 + 193*alpha**2*delta*gamma + 68*alpha**2*gamma**2"
    " + 28*alpha*delta**2*gamma - 140*alpha*delta**2 - 56*alpha*delta*gamma - 36*alpha*delta"
    " - 36*alpha*gamma + 4*delta**3 + 24*delta**2 + 36*delta"
)
P59 = (
    "alpha**5*delta**2 - 4*alpha**4*delta**3 + 3*alpha**4*delta**2*epsilon"
    " - 16*alpha**3*delta**3*epsilon + 3*alpha**3*delta**2*epsilon**2"
    " + 12*alpha**3*delta**2*epsilon - 4*alpha**3*delta*epsilon - 24*alpha**2*delta**3*epsilon**2"
    " + alpha**2*delta**2*epsilon**3 + 32*alpha**2*delta**2*epsilon**2"
    " + 16*alpha**2*delta**2*epsilon - 44*alpha**2*delta*epsilon**2"
    " - 16*alpha*delta**3*epsilon**3 + 28*alpha*delta**2*epsilon**3"
    " + 112*alpha*delta**2*epsilon**2 - 12*alpha*delta*epsilon**3 - 32*alpha*delta*epsilon**2"
    " - 4*delta**3*epsilon**4 + 8*delta**2*epsilon**4 + 96*delta**2*epsilon**3"
    " - 64*delta**2*epsilon**2 - 4*delta*epsilon**4 - 224*delta*epsilon**3 + 128*epsilon**3"
)
# The other factors of the two resultants, on which the Bogdanov-Takens points lie.
B58 = (
    "4*delta**3 + delta**2*(4*alpha**2*gamma**3 - 15*alpha**2*gamma**2 + 8*alpha**2*gamma"
    " - alpha**2 - 8*alpha*gamma**2 + 20*alpha*gamma - 8*alpha + 4*gamma - 8)"
    " + delta*(alpha**4*gamma**5 + 2*alpha**3*gamma**4 - 4*alpha**3*gamma**3"
    " - 15*alpha**2*gamma**3 + 20*alpha**2*gamma**2 - alpha**2*gamma + 20*alpha*gamma**2"
    " - 20*alpha*gamma - 8*gamma + 4) - 4*gamma*(alpha*gamma - 1)**3"
)
B59 = (
    "delta**3*(alpha + epsilon)**3*(alpha + epsilon + 1)**2 + delta**2*(-alpha**4"
    " - 6*alpha**3*epsilon - 24*alpha**2*epsilon**2 + 4*alpha**2*epsilon - 34*alpha*epsilon**3"
    " + 6*alpha*epsilon**2 - 15*epsilon**4 + 2*epsilon**3 + epsilon**2)"
    " - 8*delta*epsilon**2*(2*alpha*epsilon - alpha - 2*epsilon**2 + 2*epsilon) + 16*epsilon**3"
)
