"""From the species, reactions and rules of an SBML model to its equations."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NoReturn

from predprey.errors import ModelError
from predprey.formats.sbml.mathml import ONE, Mathematics, finite, over, place_of
from predprey.syntax import expression as ex
from predprey.syntax.expression import Node
from predprey.syntax.names import fresh_name, normal_name
from predprey.syntax.parsing.draft import Draft, Macro
from predprey.syntax.parsing.tokens import KEYWORDS, RESERVED


def _refuse(element: Any, what: str) -> NoReturn:
    """Raise the error that the element is no part of an ordinary differential equation."""
    label = f" ({element.getId()})" if element.getId() else ""
    raise ModelError(
        f"In {place_of(element)}, {what}{label} is not supported. "
        "A model must consist of ordinary differential equations."
    )


class Reader:
    """A state is a species' concentration, or its amount if it `hasOnlySubstanceUnits`."""

    def __init__(self, libsbml: Any, model: Any) -> None:
        self.lib, self.model, self.draft = libsbml, model, Draft(name=model.getName() or None)
        self.names: dict[str, str] = {}
        self.taken = {"t", *RESERVED, *KEYWORDS, *ex.FUNCTIONS}
        self.rules = {rule.getVariable(): rule for rule in model.getListOfRules()}
        self.initial = {a.getSymbol(): a for a in model.getListOfInitialAssignments()}
        self.flows: dict[str, list[Node]] = {}
        self.mathematics = Mathematics(libsbml, model, self.draft, self.names)

    def fresh(self, *preferred: str) -> str:
        name = fresh_name(
            [normal_name(p.lstrip("_0123456789") or "x") for p in preferred], self.taken
        )
        self.taken.add(name)
        return name

    def read(self) -> Draft:
        model, draft = self.model, self.draft
        for event in model.getListOfEvents():
            _refuse(event, "an event")
        for rule in (r for r in model.getListOfRules() if r.isAlgebraic()):
            _refuse(rule, "an algebraic rule")
        if len(self.rules) < model.getNumRules():
            raise ModelError("Two rules set the same variable. Remove one.")
        reactions, functions = model.getListOfReactions(), model.getListOfFunctionDefinitions()
        references = [ref for r in reactions for _, ref in _participants(r) if ref.isSetId()]
        quantities = [*model.getListOfSpecies(), *model.getListOfParameters()]
        quantities += [*model.getListOfCompartments(), *references]
        for element in (*quantities, *reactions, *functions):
            if element.getId() in self.names:
                raise ModelError(
                    f"The name {element.getId()} in {place_of(element)} is a duplicate."
                )
            self.names[element.getId()] = self.fresh(element.getId(), element.getId() + "_")
        for identifier, element in (self.rules | self.initial).items():
            self.mathematics.named(identifier, element)
        for function in functions:
            bound = [function.getArgument(k).getName() for k in range(function.getNumArguments())]
            body = self.mathematics.formula(
                function.getBody(), function, {a: f"#{a}" for a in bound}
            )
            arguments = tuple(f"#{a}" for a in bound)
            draft.macros[self.names[function.getId()]] = Macro(body, place_of(function), arguments)
        for reaction in reactions:
            self.reaction(reaction)
        for element in quantities:
            self.quantity(element)
        self.settle_initial_assignments()
        return draft

    def reaction(self, reaction: Any) -> None:
        law, local = reaction.getKineticLaw(), {}
        if reaction.getFast():
            _refuse(reaction, "a fast reaction")
        if law is None:
            _refuse(reaction, "a reaction without a kinetic law")
        for parameter in map(law.getParameter, range(law.getNumParameters())):
            own = parameter.getId()
            local[own] = self.fresh(own, f"{own}_{reaction.getId()}")
            self.draft.declared.add(local[own])
            value = self.given(parameter.isSetValue(), parameter.getValue(), parameter)
            if value and value.op == "number":
                self.draft.values[local[own]] = value
            elif value:
                self.draft.macros[local[own]] = Macro(value, place_of(parameter))
        rate = self.names[reaction.getId()]
        self.draft.macros[rate] = Macro(
            self.mathematics.formula(law.getMath(), law, local), place_of(law)
        )
        net: dict[str, Node] = {}
        for sign, reference in _participants(reaction):
            if self.model.getSpecies(species := reference.getSpecies()) is None:
                raise ModelError(f"The species {species} in {place_of(reference)} is not declared.")
            share = ex.multiply(ex.number(sign), self.stoichiometry(reference))
            net[species] = ex.add(net.get(species, ex.number(0)), share)
        for species, share in net.items():
            if share != ex.number(0) and not self.model.getSpecies(species).getBoundaryCondition():
                self.flows.setdefault(species, []).append(ex.multiply(share, ex.name(rate)))

    def stoichiometry(self, reference: Any) -> Node:
        if reference.isSetStoichiometryMath():
            return self.mathematics.formula(reference.getStoichiometryMath().getMath(), reference)
        if reference.getId() in self.rules or reference.getId() in self.initial:
            return self.mathematics.named(reference.getId(), reference)
        share = finite(reference.getStoichiometry(), reference)
        return over(share, ex.number(reference.getDenominator()))

    def quantity(self, element: Any) -> None:
        identifier, draft = element.getId(), self.draft
        name, rule, value = self.names[identifier], self.rules.get(identifier), self.value(element)
        if identifier in self.flows and (rule is not None or element.getConstant()):
            _refuse(element, "a species that reacts but is constant or has a rule")
        if rule is not None and rule.isAssignment():
            draft.macros[name] = Macro(
                self.mathematics.formula(rule.getMath(), rule), place_of(rule)
            )
        elif rule is not None or identifier in self.flows:
            rate = (
                self.flow(element)
                if rule is None
                else self.mathematics.formula(rule.getMath(), rule)
            )
            draft.rates[name] = rate
            draft.places[name] = f"{place_of(rule or element)}, the equation for {name}"
            draft.start |= {name: value} if value else {}
        elif value is None:
            draft.declared.add(name)
        elif value.op == "number" and isinstance(element, self.lib.Species | self.lib.Parameter):
            draft.values[name] = value
        else:
            draft.macros[name] = Macro(value, place_of(element))

    def given(self, is_set: bool, number: float, element: Any) -> Node | None:
        """An attribute's number. Programs write NaN for none, and INF for bounds that go unused."""
        if not is_set or math.isnan(number):
            return None
        if math.isinf(number):
            return self.draft.refused(f"A number in {place_of(element)} is not finite.")
        return ex.from_value(number)

    def value(self, element: Any) -> Node | None:
        if assignment := self.initial.get(element.getId()):
            return self.mathematics.formula(assignment.getMath(), assignment)
        if isinstance(element, self.lib.Parameter):
            return self.given(element.isSetValue(), element.getValue(), element)
        if isinstance(element, self.lib.Compartment):
            size = self.given(element.isSetSize(), element.getSize(), element)
            point = element.getSpatialDimensionsAsDouble() == 0
            return ONE if point and (size is None or element.getLevel() < 3) else size
        if not isinstance(element, self.lib.Species):
            share = element.getStoichiometry()
            return finite(share, element) if math.isfinite(share) else None
        size, amounts = (
            self.mathematics.named(element.getCompartment(), element),
            _in_amounts(element),
        )
        ruled = amounts or element.getId() in self.rules or element.getConstant()
        if not ruled and self.changes(element.getCompartment()):
            _refuse(element, "a concentration in a compartment of changing size")
        if amount := self.given(element.isSetInitialAmount(), element.getInitialAmount(), element):
            return amount if amounts else over(amount, size)
        is_set = element.isSetInitialConcentration()
        if concentration := self.given(is_set, element.getInitialConcentration(), element):
            return ex.multiply(concentration, size) if amounts else concentration
        return None

    def changes(self, compartment: str) -> bool:
        """Whether a rule gives the size anything but a formula in constants."""
        if (rule := self.rules.get(compartment)) is None:
            return False
        moving = {self.names[i] for i in (*self.rules, *self.flows)} | {"t"}
        return not rule.isAssignment() or bool(
            ex.names_in(self.mathematics.formula(rule.getMath(), rule)) & moving
        )

    def flow(self, species: Any) -> Node:
        total = ex.add(*self.flows[species.getId()])
        if factor := species.getConversionFactor() or self.model.getConversionFactor():
            total = ex.multiply(self.mathematics.named(factor, species), total)
        size = self.mathematics.named(species.getCompartment(), species)
        return total if _in_amounts(species) else over(total, size)

    def settle_initial_assignments(self) -> None:
        """They are made once, at time 0, so a state in one stands for its initial value."""
        draft, constants = self.draft, {}
        for identifier, name in self.names.items():
            species = self.model.getSpecies(identifier) is not None
            fixed = identifier in self.initial or species
            if fixed and identifier not in self.rules and name in draft.macros:
                constants[name] = draft.macros[name]
        starts = {x: Macro(value, f"the initial value of {x}") for x, value in draft.start.items()}
        at_first = Draft(macros=draft.macros | starts | {"t": Macro(ex.number(0), "the time")})
        start = {x: at_first.expanded(macro.body, macro.place) for x, macro in starts.items()}
        unknown = {*draft.rates, *draft.refusals}
        draft.start = {x: value for x, value in start.items() if not ex.names_in(value) & unknown}
        settled = {}
        for name, macro in constants.items():
            tree = at_first.expanded(macro.body, macro.place)
            if ex.names_in(tree) & {*draft.rates}:
                tree = draft.refused(
                    f"The value of {name} in {macro.place} depends on a state with no initial "
                    "value. Give it a number."
                )
            settled[name] = macro._replace(body=tree)
        for name, macro in settled.items():
            draft.macros[name] = macro
            if macro.body.op == "number" and self.model.getSpecies(name) is not None:
                draft.values[name] = draft.macros.pop(name).body


def _in_amounts(species: Any) -> bool:
    """Whether the species' name stands for an amount, and not a concentration."""
    return bool(species.getHasOnlySubstanceUnits())


def _participants(reaction: Any) -> Iterator[tuple[int, Any]]:
    """The reactants of a reaction with the sign -1, and its products with 1."""
    yield from ((-1, reference) for reference in reaction.getListOfReactants())
    yield from ((1, reference) for reference in reaction.getListOfProducts())
