"""Reading SBML, through libSBML."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NoReturn
from xml.parsers import expat

import sympy as sp

from predprey import expression as ex
from predprey.errors import LimitError, ModelError, PredpreyError
from predprey.expression import Node
from predprey.limits import MAX_DEPTH, MAX_NODES
from predprey.names import fresh_name, normal_name
from predprey.parsing.draft import Draft, Macro
from predprey.parsing.grammar import read_number
from predprey.parsing.tokens import KEYWORDS, RESERVED

_ONE, _MAX_ELEMENTS = ex.number(1), 10 * MAX_NODES


def read(text: str) -> Draft:
    try:
        import libsbml
    except ImportError:
        raise PredpreyError(
            "Reading SBML needs libSBML. Install it with: pip install python-libsbml"
        ) from None
    document = libsbml.readSBMLFromString(_well_formed(text))
    model = document.getModel()
    for error in map(document.getError, range(document.getNumErrors())):
        # libSBML drops the mathematics that it cannot read; faults elsewhere change no equation.
        serious = 10200 < error.getErrorId() < 10300 or error.getErrorId() == 99107
        if error.isFatal() or (error.isError() and (serious or model is None)):
            raise ModelError(f"Invalid SBML in line {error.getLine()}: {error.getShortMessage()}.")
    if model is None:
        raise ModelError("The file holds no SBML model.")
    for package in map(document.getPlugin, range(document.getNumPlugins())):
        name = package.getPackageName()
        if document.getLevel() > 2 and "/core" not in package.getURI() and package.getRequired():
            raise ModelError(f"The SBML package {name} is not supported. Export a flat model.")
    try:
        return _Reader(libsbml, model).read()
    except ZeroDivisionError:
        raise ModelError("A denominator, or the size of a compartment, is zero.") from None


def _well_formed(text: str) -> str:
    """The document in UTF-8, once it is known to be XML that cannot overwhelm libSBML."""
    start = max(text.find("<"), 0)
    body = re.sub(r"\A<\?xml[^>]*>", "", text[start:])
    text = '<?xml version="1.0" encoding="UTF-8"?>' + "\n" * text.count("\n", 0, start) + body
    parser, depth, elements = expat.ParserCreate(), 0, 0

    def opened(*_: Any) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        if depth > MAX_DEPTH or elements > _MAX_ELEMENTS:
            raise LimitError(
                f"The XML nests deeper than {MAX_DEPTH} levels, or has more than "
                f"{_MAX_ELEMENTS:,} elements."
            )

    def closed(_: str) -> None:
        nonlocal depth
        depth -= 1

    def doctype(*_: Any) -> NoReturn:
        raise ModelError(f"Line {parser.CurrentLineNumber} holds a DOCTYPE, which SBML never has.")

    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(text, True)
    except (expat.ExpatError, UnicodeError) as error:
        raise ModelError(f"This is not well-formed XML: {error}.") from None
    return text


def _place(element: Any) -> str:
    return f"line {element.getLine()}"


def _refuse(element: Any, what: str) -> NoReturn:
    label = f" ({element.getId()})" if element.getId() else ""
    raise ModelError(
        f"In {_place(element)}, {what}{label} is not supported. "
        "A model must consist of ordinary differential equations."
    )


def _number(value: float, element: Any) -> Node:
    if not math.isfinite(value):
        raise ModelError(f"A number in {_place(element)} is missing or not finite.")
    return ex.from_value(value)


def _over(above: Node, below: Node) -> Node:
    return ex.multiply(above, ex.power(below, ex.MINUS_ONE))


class _Reader:
    """A state is a species' concentration, or its amount if it `hasOnlySubstanceUnits`."""

    def __init__(self, libsbml: Any, model: Any) -> None:
        self.lib, self.model, self.draft = libsbml, model, Draft(name=model.getName() or None)
        self.names: dict[str, str] = {}
        self.taken = {"t", *RESERVED, *KEYWORDS, *ex.FUNCTIONS}
        self.rules = {rule.getVariable(): rule for rule in model.getListOfRules()}
        self.initial = {a.getSymbol(): a for a in model.getListOfInitialAssignments()}
        self.flows: dict[str, list[Node]] = {}
        self.size = 0

    def fresh(self, *preferred: str) -> str:
        name = fresh_name(
            [normal_name(p.lstrip("_0123456789") or "x") for p in preferred], self.taken
        )
        self.taken.add(name)
        return name

    def named(self, identifier: str, element: Any) -> Node:
        if identifier not in self.names:
            raise ModelError(f"The name {identifier} in {_place(element)} is not declared.")
        return ex.name(self.names[identifier])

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
                raise ModelError(f"The name {element.getId()} in {_place(element)} is a duplicate.")
            self.names[element.getId()] = self.fresh(element.getId(), element.getId() + "_")
        for identifier, element in (self.rules | self.initial).items():
            self.named(identifier, element)
        for function in functions:
            bound = [function.getArgument(k).getName() for k in range(function.getNumArguments())]
            body = self.formula(function.getBody(), function, {a: f"#{a}" for a in bound})
            arguments = tuple(f"#{a}" for a in bound)
            draft.macros[self.names[function.getId()]] = Macro(body, _place(function), arguments)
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
            if parameter.isSetValue():
                self.draft.values[local[own]] = _number(parameter.getValue(), parameter)
        rate = self.names[reaction.getId()]
        self.draft.macros[rate] = Macro(self.formula(law.getMath(), law, local), _place(law))
        net: dict[str, Node] = {}
        for sign, reference in _participants(reaction):
            if self.model.getSpecies(species := reference.getSpecies()) is None:
                raise ModelError(f"The species {species} in {_place(reference)} is not declared.")
            share = ex.multiply(ex.number(sign), self.stoichiometry(reference))
            net[species] = ex.add(net.get(species, ex.number(0)), share)
        for species, share in net.items():
            if share != ex.number(0) and not self.model.getSpecies(species).getBoundaryCondition():
                self.flows.setdefault(species, []).append(ex.multiply(share, ex.name(rate)))

    def stoichiometry(self, reference: Any) -> Node:
        if reference.isSetStoichiometryMath():
            return self.formula(reference.getStoichiometryMath().getMath(), reference)
        if reference.getId() in self.rules or reference.getId() in self.initial:
            return self.named(reference.getId(), reference)
        share = _number(reference.getStoichiometry(), reference)
        return _over(share, ex.number(reference.getDenominator()))

    def quantity(self, element: Any) -> None:
        identifier, draft = element.getId(), self.draft
        name, rule, value = self.names[identifier], self.rules.get(identifier), self.value(element)
        if identifier in self.flows and (rule is not None or element.getConstant()):
            _refuse(element, "a species that reacts but is constant or has a rule")
        if rule is not None and rule.isAssignment():
            draft.macros[name] = Macro(self.formula(rule.getMath(), rule), _place(rule))
        elif rule is not None or identifier in self.flows:
            rate = self.flow(element) if rule is None else self.formula(rule.getMath(), rule)
            draft.rates[name] = rate
            draft.places[name] = f"{_place(rule or element)}, the equation for {name}"
            draft.start |= {name: value} if value else {}
        elif value is None:
            draft.declared.add(name)
        elif value.op == "number" and isinstance(element, self.lib.Species | self.lib.Parameter):
            draft.values[name] = value
        else:
            draft.macros[name] = Macro(value, _place(element))

    def value(self, element: Any) -> Node | None:
        if assignment := self.initial.get(element.getId()):
            return self.formula(assignment.getMath(), assignment)
        if isinstance(element, self.lib.Parameter):
            return _number(element.getValue(), element) if element.isSetValue() else None
        if isinstance(element, self.lib.Compartment):
            if element.getSpatialDimensionsAsDouble() == 0:
                return _ONE
            return _number(element.getSize(), element) if element.isSetSize() else None
        if not isinstance(element, self.lib.Species):
            share = element.getStoichiometry()
            return _number(share, element) if math.isfinite(share) else None
        size, amounts = self.named(element.getCompartment(), element), _in_amounts(element)
        ruled = amounts or element.getId() in self.rules or element.getConstant()
        if not ruled and self.changes(element.getCompartment()):
            _refuse(element, "a concentration in a compartment of changing size")
        if element.isSetInitialAmount():
            amount = _number(element.getInitialAmount(), element)
            return amount if amounts else _over(amount, size)
        if element.isSetInitialConcentration():
            concentration = _number(element.getInitialConcentration(), element)
            return ex.multiply(concentration, size) if amounts else concentration
        return None

    def changes(self, compartment: str) -> bool:
        """Whether a rule gives the size anything but a formula in constants."""
        if (rule := self.rules.get(compartment)) is None:
            return False
        moving = {self.names[i] for i in (*self.rules, *self.flows)} | {"t"}
        return not rule.isAssignment() or bool(
            ex.names_in(self.formula(rule.getMath(), rule)) & moving
        )

    def flow(self, species: Any) -> Node:
        total = ex.add(*self.flows[species.getId()])
        if factor := species.getConversionFactor() or self.model.getConversionFactor():
            total = ex.multiply(self.named(factor, species), total)
        size = self.named(species.getCompartment(), species)
        return total if _in_amounts(species) else _over(total, size)

    def settle_initial_assignments(self) -> None:
        """They are made once, so a state in one stands for its initial value."""
        draft, constants = self.draft, {}
        for identifier, name in self.names.items():
            species = self.model.getSpecies(identifier) is not None
            fixed = identifier in self.initial or species
            if fixed and identifier not in self.rules and name in draft.macros:
                constants[name] = draft.macros[name]
        start = {x: draft.expanded(v, "an initial value") for x, v in draft.start.items()}
        start = {x: v for x, v in start.items() if not ex.names_in(v) & {*draft.rates, "t"}}
        settled = {}
        for name, macro in constants.items():
            tree = ex.substitute(draft.expanded(macro.body, macro.place), start)
            if ex.names_in(tree) & {*draft.rates, "t"}:
                tree = draft.refused(
                    f"The value of {name} in {macro.place} depends on the time, or on a state "
                    "with no plain initial value. Give it a number."
                )
            settled[name] = macro._replace(body=tree)
        for name, macro in settled.items():
            draft.macros[name] = macro
            if macro.body.op == "number" and self.model.getSpecies(name) is not None:
                draft.values[name] = draft.macros.pop(name).body

    def formula(self, tree: Any, element: Any, local: Mapping[str, str] | None = None) -> Node:
        if tree is None or not tree.isWellFormedASTNode():
            raise ModelError(f"The mathematics in {_place(element)} is missing or malformed.")
        return self.term(tree, element, local or {}, 0)

    def term(self, tree: Any, element: Any, local: Mapping[str, str], depth: int) -> Node:
        lib, kind, name = self.lib, tree.getType(), tree.getName()
        self.size += 1
        if self.size > MAX_NODES or depth > MAX_DEPTH:
            raise LimitError(f"The mathematics up to {_place(element)} is too long or too deep.")
        if tree.isNumber():
            return self.number(tree, element)
        if kind == lib.AST_NAME:
            return ex.name(local[name]) if name in local else self.named(name, element)
        if kind == lib.AST_NAME_TIME:
            return ex.name("t")
        if kind in (lib.AST_CONSTANT_PI, lib.AST_CONSTANT_E):
            return ex.from_value(sp.pi) if kind == lib.AST_CONSTANT_PI else ex.call("exp", _ONE)
        args = [self.term(child, element, local, depth + 1) for child in _operands(lib, tree)]
        if kind in (lib.AST_PLUS, lib.AST_TIMES):
            return ex.add(*args) if kind == lib.AST_PLUS else ex.multiply(*args)
        if kind == lib.AST_MINUS:
            return ex.add(*args[:-1], ex.multiply(ex.MINUS_ONE, args[-1]))
        if kind == lib.AST_DIVIDE:
            return _over(*args)
        if kind in (lib.AST_POWER, lib.AST_FUNCTION_POWER):
            return ex.power(*args)
        if kind == lib.AST_FUNCTION_ROOT:
            return ex.power(args[-1], _over(_ONE, args[0] if args[1:] else ex.number(2)))
        if kind == lib.AST_FUNCTION_LOG:
            base = args[0] if args[1:] else ex.number(10)
            return _over(ex.call("log", args[-1]), ex.call("log", base))
        if kind == lib.AST_FUNCTION:
            if self.model.getFunctionDefinition(name) is None:
                raise ModelError(f"The function {name} in {_place(element)} is not defined.")
            return Node("apply", tuple(args), self.names[name])
        function = "atan" if name == "arctan" else name
        if function in ex.FUNCTIONS and kind not in (lib.AST_FUNCTION_DELAY, lib.AST_NAME_AVOGADRO):
            return ex.call(function, args[0])
        what = "the delay" if kind == lib.AST_FUNCTION_DELAY else "the term"
        return self.draft.refused(
            f"In {_place(element)}, {what} {lib.formulaToL3String(tree)[:80]} is not supported. "
            f"The functions are {', '.join(ex.FUNCTIONS)}."
        )

    def number(self, tree: Any, element: Any) -> Node:
        if tree.isInteger():
            return ex.number(tree.getInteger())
        if tree.isRational():
            return ex.number(Fraction(tree.getNumerator(), tree.getDenominator()))
        if tree.getType() != self.lib.AST_REAL_E:
            return _number(tree.getReal(), element)
        scale = read_number(f"1e{tree.getExponent()}", _place(element))
        return ex.multiply(_number(tree.getMantissa(), element), scale)


def _in_amounts(species: Any) -> bool:
    return bool(species.getHasOnlySubstanceUnits())


def _participants(reaction: Any) -> Iterator[tuple[int, Any]]:
    yield from ((-1, reference) for reference in reaction.getListOfReactants())
    yield from ((1, reference) for reference in reaction.getListOfProducts())


def _operands(lib: Any, tree: Any) -> list[Any]:
    """The children. libSBML nests a long sum or product two by two; this undoes that."""
    found, pending = [], [tree]
    while pending:
        node = pending.pop()
        if node is tree or (node.getType() == tree.getType() in (lib.AST_PLUS, lib.AST_TIMES)):
            pending += map(node.getChild, reversed(range(node.getNumChildren())))
        else:
            found.append(node)
    return found
