"""Check the lemmas of a manuscript with `pytest examples/own_paper.py`. One of them is wrong."""

import pytest

import predprey as pp

# Fear of the predators, of strength k, lowers the prey's birth rate.
model = pp.Model({"x": "r*x/(1 + k*y) - d*x - a*x**2 - p*x*y", "y": "c*p*x*y - m*y"})
fear = pp.papers.about(model).let(K="(r - d)/a", R="c*p*K/m")

paper = pp.papers.Paper(
    "Fear in a predator-prey model",
    [
        pp.Claim("lemma-1", "The solutions are bounded.", fear.always("bounded")),
        pp.Claim(
            "lemma-2",
            "The prey alone can be invaded exactly when R > 1.",
            fear.given("r > d").point("K", 0).always("saddle iff R > 1"),
        ),
        pp.Claim(
            "lemma-3",
            "The trace and the determinant at a positive equilibrium.",
            fear.always("trace == -a*x", "det == m*y*(p + r*k/(1 + k*y)**2)"),
        ),
        pp.Claim(
            "lemma-4",
            "The species coexist whenever the prey can grow.",
            fear.given("r > d").always("count == 1"),
        ),
        pp.Claim(
            "lemma-5",
            "If R > 1, the positive equilibrium is globally stable.",
            fear.given("R > 1").always("globally stable"),
        ),
    ],
)


@pytest.mark.parametrize("claim", paper, ids=lambda claim: claim.id)
def test_claim(claim):
    claim.assert_holds()


if __name__ == "__main__":
    print(paper)
    print(paper["lemma-4"])
