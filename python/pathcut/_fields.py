"""The fields of each answer. `python/generate.py` writes this file from the results in `src/`."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ._record import ByName, Record, Result, Rows, Skipped

if TYPE_CHECKING:
    from .life_data import LawFit
    from .results import Bounds, Sets


class Approximations(Record):
    """Estimates of Q from minimal cuts. With all the cuts of a coherent system, neither is below Q."""

    rare_event: float
    """The sum of the cuts' probabilities."""
    min_cut_upper_bound: float
    """The probability of some cut, if the cuts were independent: 1 − ∏ (1 − P(cut))."""


class Availability(Result):
    """How much of the time a system works, and how often it stops."""

    availability: float
    """The probability of working: at the mission time from an all-working start if there is one, else in the long
    run.
    """
    unavailability: float
    """The probability of being down, likewise."""
    failure_frequency: float | None
    """Failures of the system per unit of time, in the long run. There is none if the system has negations, or if a
    component with a fixed probability has no `mttr`.
    """
    mean_up_time: float | None
    """The mean time from a repair of the system to its next failure."""
    mean_down_time: float | None
    """The mean time from a failure of the system to its repair."""
    long_run_availability: float
    """The availability in the long run, also when there is a mission time."""
    long_run_unavailability: float
    """The unavailability in the long run. With proof tests it is the average over time, PFDavg."""
    sil: Sil | None
    """With proof tests, the safety integrity levels in whose bands the long run lies."""
    horizon: float | None
    """The end of the mission that the next two figures are for."""
    mean_unavailability: float | None
    """The share of that mission for which the system is down, on average."""
    expected_failures: float | None
    """How often it fails in that mission, on average."""
    points: Rows[AvailabilityPoint]
    """The curve from an all-working start, if asked for."""
    time: float | None
    """The mission time."""
    unit: str | None
    """The label of the time axis."""
    method: str
    """How it was found."""
    samples: int | None
    """The histories that a simulation drew."""
    interval: Interval | None
    """From a simulation, the 95 % interval of `unavailability`."""
    standard_error: float | None
    """Its standard error."""
    long_run_interval: Interval | None
    """The 95 % interval of `long_run_unavailability`."""
    frequency_interval: Interval | None
    """That of `failure_frequency`."""
    mean_interval: Interval | None
    """That of `mean_unavailability`."""
    failures_interval: Interval | None
    """That of `expected_failures`."""
    notes: list[str]
    """What was left out or assumed, and why."""


class AvailabilityPoint(Record):
    """A repaired system at one time."""

    time: float
    """The time since new. A proof test at this time has not yet acted."""
    availability: float
    """The probability of working."""
    unavailability: float
    """The probability of being down."""
    interval: Interval | None
    """From a simulation, the 95 % interval of the unavailability."""


class Between(Record):
    """The probability of failing after one time and by another."""

    from_: float
    """The earlier time."""
    to: float
    """The later time."""
    probability: float
    """R at the earlier less R at the later."""


class Bin(Record):
    """One bar of a histogram."""

    lower: float
    """Its least Q."""
    upper: float
    """Its largest Q."""
    share: float
    """The share of the samples that it holds."""


class Bound(Record):
    """A lower and an upper bound on R."""

    lower: float
    """R is at least this."""
    upper: float
    """R is at most this."""
    unreliability: Interval
    """The same bounds on Q, to their own precision."""
    assumption: str
    """What must be true of the components for the bounds to hold."""
    path: list[str] | None
    """The likeliest path, which gives the lower min-max bound."""
    cut: list[str] | None
    """The likeliest cut, which gives the upper min-max bound."""


class BoundsFields(Result):
    """The kinds of bounds that were asked for."""

    min_max: Bound | Skipped | None
    """max over paths of ∏p ≤ R ≤ min over cuts of (1 − ∏q)."""
    product: Bound | Skipped | None
    """∏ over cuts of (1 − ∏q) ≤ R ≤ 1 − ∏ over paths of (1 − ∏p)."""
    bonferroni: Bound | Skipped | None
    """S1 − S2 ≤ Q ≤ S1."""
    frechet: Bound | Skipped | None
    """max over paths of 1 − Σq ≤ R ≤ min over cuts of Σp, within 0 and 1."""


class Chance(Record):
    """The probabilities of working and of having failed, each with its own relative precision."""

    reliability: float
    """R, the probability of working."""
    unreliability: float
    """Q, the probability of having failed."""


class ComparisonFields(Result):
    """Designs side by side, in the order given."""

    systems: Rows[Design]
    """One entry for each design."""
    notes: list[str]
    """What was left out, and why."""


class Design(Record):
    """One design's figures. Each is absent where the model does not settle it."""

    title: str
    """The model's title, or else the name that it was given."""
    time: float | None
    """The mission time."""
    unit: str | None
    """The label of the time axis."""
    reliability: float | None
    """R. A design with lifetime laws needs a mission time for it."""
    unreliability: float | None
    """Q."""
    mttf: float | None
    """The mean life, for a design with lifetime laws."""
    price: float | None
    """The sum of the prices of the components that the structure names, if each has one."""
    reliability_per_price: float | None
    """R divided by the price."""


class Estimate(Record):
    """A number that was estimated."""

    value: float
    """The estimate."""
    lower: float | None
    """The lower end."""
    upper: float | None
    """The upper end."""


class EventSequence(Record):
    """One way in which an initiating event can end."""

    initiating_event: str
    """The name of the initiating event."""
    sequence: str
    """The name of the sequence."""
    probability: float
    """Its probability given the initiating event, times the expressions that it collects."""
    frequency: float | None
    """That times the initiating event's frequency, if it has one."""
    label: str | None
    """Its description."""


class ExerciseFields(Result):
    """A problem with its answers. It prints as the question."""

    seed: int
    """The seed that makes it again."""
    model: str
    """The system, as the text of a model file."""
    paths: Sets
    """Its minimal path sets."""
    cuts: Sets
    """Its minimal cut sets."""
    reliability: float
    """Its reliability."""


class FitFields(Result):
    """Estimates without a law, and the laws fitted."""

    n: int | None
    """The number of units; unknown for a table of R(t)."""
    failures: int | None
    """How many of them have failed."""
    unit: str | None
    """The unit of time, if the table's header gave one."""
    estimator: str | None
    """What gave `points`; none for a table of R(t), which is its own estimate."""
    earliest_entry: float | None
    """The earliest age at entry, if no unit was seen from new. Then `points` and `intervals` are those of units that
    reach this age.
    """
    points: Rows[Observation]
    """One at each failure time or interval's end."""
    intervals: Rows[Span]
    """The spans that end at the points."""
    method: str
    """How the laws were fitted."""
    confidence: float
    """The level of the confidence intervals."""
    laws: ByName[LawFit]
    """The best first: by AICc or, for a table of R(t), by straightness with a penalty for each parameter. Those that
    their test rejects come last.
    """
    unfitted: dict[str, str]
    """The laws that could not be fitted, each with the reason."""
    best: str | None
    """The first of `laws`. If its test rejects it, no law fits."""
    notes: list[str]
    """What was left out or assumed."""


class GateChance(Record):
    """One gate of a fault tree."""

    gate: str
    """Its name. That of a private gate follows its fault tree's."""
    unreliability: float
    """Q, the probability that it has occurred."""
    reliability: float
    """R, the probability that it has not."""
    label: str | None
    """Its description."""


class GatesFields(Result):
    """Gates with their probabilities."""

    gates: Rows[GateChance]
    """The gates, the likeliest first."""
    time: float | None
    """The mission time."""
    unit: str | None
    """The unit of that time."""


class Goodness(Record):
    """The answer to "does this law fit?"."""

    kind: str
    """What was measured."""
    statistic: float
    """A², χ² or r²."""
    p_value: float | None
    """The chance of so large a statistic if the law is right. A simulated one is never below 0.001."""
    fits: bool
    """Whether the records are consistent with the law."""


class ImportanceFields(Result):
    """The components, ranked."""

    time: float | None
    """The mission time."""
    unit: str | None
    """The label of the time axis."""
    unreliability: float | None
    """The system's Q, if some measure needed it."""
    repair: bool
    """Whether Q is the unavailability in the long run, under repair."""
    measures: list[str]
    """The measures that were found. The first gives the ranks."""
    components: ByName[Measures]
    """The most important first, and irrelevant ones last. Those taken as working or failed are left out."""
    notes: list[str]
    """What was left out, and why."""


class Interval(Record):
    """The two ends of a range."""

    lower: float
    """The lower end."""
    upper: float
    """The upper end."""


class Inventory(Result):
    """The size of a valid model, and what its reader remarked."""

    title: str | None
    """The title, if the input gave one."""
    components: int
    """How many components there are."""
    without_data: int
    """How many of them have no failure data."""
    blocks: int
    """How many blocks the system uses."""
    rules: int
    """How many rules of dependence there are, with the shared risks."""
    vertices: int | None
    """For a network, how many vertices it has."""
    links: int | None
    """For a network, how many links it has."""
    top_gates: int | None
    """For a fault tree without one top event, how many top gates it has."""
    sequences: int | None
    """How many sequences its event trees have, if it has any."""
    notes: list[str]
    """See `Model::notes`."""
    warnings: list[str]
    """See `Model::warnings`."""


class LawFitFields(Record):
    """One law, fitted."""

    confidence_intervals: dict[str, Interval | None]
    """For each parameter."""
    log_likelihood: float | None
    """The log-likelihood at these parameters; none for a table of R(t)."""
    aicc: float | None
    """Akaike's criterion, corrected for small samples. It needs two more units than parameters."""
    straightness: float | None
    """After regression, r²: the share of the straightened ranks' variance that the line explains."""
    mean_life: Estimate
    """The mean life, ∫R from 0."""
    sd_life: Estimate
    """The standard deviation of the life."""
    b10: Estimate
    """The age by which a tenth have failed."""
    test: Goodness | None
    """Whether the law fits; none if there are too few failures to tell, or no test holds for such records."""
    component: str
    """The law as a component's value in a model file."""


class LifetimeFields(Result):
    """A system's time to failure."""

    mttf: float
    """The mean, up to the horizon if there is one. It may be infinite."""
    sd: float
    """The standard deviation, likewise."""
    median: float
    """The first time at which R is at most ½."""
    target_reliability: float | None
    """The level of R that was asked for."""
    time_to_reliability: float | None
    """The first time at which R is at most that level."""
    between: Between | None
    """The probability of failing between the two times that were asked for."""
    production: float | None
    """The expected output until the system fails, if any component has an `output`."""
    outputs: Rows[Output]
    """Each such component's part of it."""
    horizon: float | None
    """The horizon that was given."""
    age: float | None
    """The age that was given."""
    unit: str | None
    """The label of the time axis."""
    method: str
    """How it was found."""
    accuracy: float | None
    """The relative accuracy, where a dependent group was solved by numerical integration."""
    samples: int | None
    """From a simulation, the number of histories that the figures rest on."""
    interval: Interval | None
    """From a simulation, the 95 % interval of a finite mean."""
    standard_error: float | None
    """From a simulation, the standard error of a finite mean."""
    production_interval: Interval | None
    """From a simulation, the 95 % interval of a finite production."""
    repair: bool
    """Whether the components are repaired, so that this is the time to the first failure."""
    notes: list[str]
    """What was assumed."""


class LikelyCut(Record):
    """Components whose joint failure cuts a load off."""

    members: list[str]
    """Their names."""
    probability: float
    """The probability that they have all failed."""


class Load(Record):
    """One vertex that is to be served."""

    vertex: str
    """Its name."""
    reliability: float | None
    """Without repair, the probability that some source reaches it."""
    unreliability: float | None
    """Without repair, the probability that none does."""
    availability: float | None
    """Under repair, the share of the time for which it is served in the long run."""
    unavailability: float | None
    """Under repair, the share for which it is cut off."""
    failure_frequency: float | None
    """Under repair, its outages per unit of time."""
    mean_down_time: float | None
    """Under repair, how long an outage lasts on average. There is none if it is never cut off."""
    customers: float
    """Its customers."""
    demand: float
    """Its demand."""
    cuts: Rows[LikelyCut]
    """For the weakest loads, their likeliest minimal cuts."""


class Measures(Record):
    """One component's measures."""

    rank: int | None
    """Its place, from 1. Equal components share one, and an irrelevant component has none."""
    birnbaum: float | None
    """Q1 − Q0."""
    structural: float | None
    """Birnbaum's measure with every p at ½."""
    criticality: float | None
    """Given that the system has failed, the chance that it has too and that the system would work if it alone did. For
    an independent component, that is Birnbaum's measure times q/Q.
    """
    fussell_vesely: float | None
    """The chance that some minimal cut that holds it has failed, over Q."""
    diagnostic: float | None
    """The chance that it has failed, given that the system has: q·Q1/Q for an independent component."""
    improvement: float | None
    """Q − Q0."""
    raw: float | None
    """Risk achievement worth, Q1/Q."""
    rrw: float | None
    """Risk reduction worth, Q/Q0."""
    barlow_proschan: float | None
    """The chance that its failure is the one that fails the system."""


class Module(Record):
    """How a module or the system is made of its parts."""

    name: str
    """The name of the block that it is, or else `M1`, `M2` and so on."""
    arrangement: str
    """How its parts are joined."""
    needs: int | None
    """The number of them that must work, unless the arrangement is `other`."""
    parts: list[str]
    """The names of its components and modules."""
    paths: list[list[str]] | None
    """For any other arrangement in a small system, its minimal paths over those parts."""


class Modules(Result):
    """A system as a tree of modules."""

    sets: list[list[str]]
    """The modules that overlap no other, the smallest first, but for single components and the whole."""
    modules: Rows[Module]
    """How each of `sets` is made of components and earlier modules."""
    system: Module | None
    """The organising structure: how the system is made of its largest modules. None if it depends on fewer than two
    components.
    """
    irrelevant: list[str]
    """The components on which the system does not depend."""


class Observation(Record):
    """R and F at a time, estimated without a law."""

    time: float
    """A failure time, or an interval's end."""
    reliability: float
    """R just after it."""
    unreliability: float
    """F, that is 1 − R."""


class Outline(Record):
    """The size and the kind of a structure."""

    components: int
    """The model's components."""
    series_parallel: bool
    """Whether it is built from series and parallel parts alone, with each component in one place."""
    coherent: bool
    """Whether it has no negations."""
    irrelevant: list[str]
    """Components that were not forced and yet are in no minimal set, as far as is known."""
    irrelevant_complete: bool
    """Whether those are all. There may be more if both families of sets were skipped."""


class Output(Record):
    """What one component makes until the system fails."""

    component: str
    """The component's name."""
    running_time: float
    """The expected time for which it runs."""
    production: float
    """That time multiplied by its `output`."""


class Overview(Result):
    """A system's structure, reliability, weak points, leading sets and bounds."""

    title: str | None
    """The model's title."""
    time: float | None
    """The mission time."""
    unit: str | None
    """The label of the time axis."""
    structure: Outline
    """What kind of structure it is."""
    reliability: float | None
    """R, the probability that the system works."""
    unreliability: float | None
    """Q, the probability that it has failed, to its own relative precision."""
    method: str | None
    """The method that was used."""
    exact: bool | None
    """Whether nothing but rounding stands between these and the true values."""
    accuracy: float | None
    """The relative accuracy, where a dependent group was solved by numerical integration."""
    fraction: Fraction | None
    """R in lowest terms, if asked for."""
    interval: Interval | None
    """A range for Q: sure under a tolerance, and at 95 % from a simulation."""
    standard_error: float | None
    """The standard error of a simulation."""
    samples: int | None
    """The samples that a simulation drew."""
    reliability_skipped: Skipped | None
    """Why R and Q are None, if they are."""
    single_points_of_failure: list[str]
    """The components whose failure alone fails the system, and which can fail."""
    fatal_common_causes: list[list[str]]
    """The members of each common cause that alone fails the system."""
    components: ByName[Chance] | Skipped | None
    """At a mission time, the name, R and Q of each component that has data. In JSON they are keyed by name."""
    blocks: ByName[Chance] | Skipped | None
    """The same for each block, if there are any."""
    paths: Sets | Skipped
    """The leading path sets: the likeliest, or the smallest if there are no data."""
    cuts: Sets | Skipped
    """The leading cut sets."""
    bounds: Bounds | Skipped
    """The bounds."""
    sort: str
    """Whether the sets are sorted by order or by probability."""


class PairsFields(Result):
    """Pairs of vertices, the weakest first. Over two-way links without votes, each pair stands once."""

    pairs: Rows[VertexPair]
    """One row for each pair."""


class Point(Record):
    """A system at one time."""

    time: float
    """The time, counted from the age if there is one."""
    reliability: float
    """R, the probability of still working."""
    unreliability: float
    """Q, the probability of having failed."""
    density: float | None
    """The rate at which Q grows. A simulation has none."""
    hazard: float | None
    """The density over R. There is none where the system has surely failed."""
    interval: Interval | None
    """From a simulation, the 95 % interval of Q."""


class Quantiles(Record):
    """The values that Q stays below with some probabilities."""

    p05: float
    """With 5 %."""
    p50: float
    """With 50 %: the median."""
    p95: float
    """With 95 %."""


class Reliability(Result):
    """R and Q, and how they were found."""

    reliability: float
    """R, the probability that the system works."""
    unreliability: float
    """Q, the probability that it has failed, to its own relative precision."""
    method: str
    """The method that was used."""
    exact: bool
    """Whether nothing but rounding stands between these and the true values."""
    accuracy: float | None
    """The relative accuracy, where a dependent group was solved by numerical integration."""
    fraction: Fraction | None
    """R in lowest terms, if asked for."""
    interval: Interval | None
    """A range for Q: sure under a tolerance, and at 95 % from a simulation."""
    standard_error: float | None
    """The standard error of a simulation."""
    samples: int | None
    """The samples that a simulation drew."""


class RiskyLink(Record):
    """A link, a failing vertex or a shared risk, with what it puts at risk."""

    name: str
    """The component's name."""
    at_risk: float
    """By how much the unserved demand would fall if it never failed. If no load has a demand, it is the unserved
    customers.
    """
    share: float
    """The same as a share of all that is unserved. Links in parallel each have the whole share."""


class SequencesFields(Result):
    """The sequences of a model's event trees, and their totals."""

    sequences: Rows[EventSequence]
    """The sequences, the likeliest first."""
    initiating_events: Rows[Total]
    """The sums over each initiating event's sequences."""
    consequences: Rows[Total]
    """The sums over the sequences of each consequence, and of each group of them."""
    total_probability: float
    """The sum of all the probabilities."""
    total_frequency: float | None
    """The sum of all the frequencies. There is none unless every sequence has one."""
    time: float | None
    """The mission time."""
    unit: str | None
    """The unit of that time."""


class SetsFields(Result):
    """A family of minimal sets: its size, and its leading members."""

    kind: str
    """Path sets or cut sets."""
    count: int
    """How many there are."""
    max_order: int | None
    """The order to which the family was narrowed."""
    cutoff: float | None
    """The probability to which the family was narrowed."""
    by_order: dict[int, int] | None
    """How many there are of each order, if asked for."""
    coherent_approximation: bool
    """Whether the system has negations, so that these are the sets of its coherent approximation."""
    complete: bool
    """Whether `sets` holds them all."""
    probabilities: list[float] | None
    """For each listed set, the chance that all of it works (a path) or has failed (a cut), if the data are there."""
    unreliability: float | None
    """The system's exact Q, beside cuts with probabilities, unless it costs far more than they do."""
    shares: list[float] | None
    """For each listed cut, its probability over that Q. Cuts overlap, so these may add up to more than 1."""
    approximations: Approximations | None
    """Estimates of Q from the cuts, if asked for."""
    labels: dict[str, str]
    """The label of each listed component that has one."""
    sets: list[list[str]]
    """The leading sets, each with its components' names in the model's order."""


class Signature(Result):
    """What the structure alone says about the order of failures."""

    signature: list[Fraction]
    """The i-th is the chance that the i-th failure fails the system, if all orders of failure are equally likely."""
    survival: Survival | None
    """The survival signature, if components have a `type`."""
    notes: list[str]
    """What was assumed or left out."""


class Sil(Record):
    """The bands of IEC 61508-1, from 1 to 4, or 0 for none. A band is no certification."""

    low_demand: int
    """By the average probability of failure on demand, PFDavg."""
    high_demand: int | None
    """By the failures in an hour, PFH. There is none without a frequency, or if the unit is no time."""


class SolutionFields(Result):
    """A worked solution."""

    title: str | None
    """The model's title."""
    method: str
    """The method whose steps are shown."""
    keystone: str | None
    """The first keystone, if there is one."""
    reliability: float | None
    """R, if the data come to a number."""
    unreliability: float | None
    """Q, if the data come to a number."""
    formulas: dict[str, Any]
    """The results."""
    renamed: dict[str, str]
    """The names that had to change for Python, with what they stand for: `pump_1` for `pump 1`."""
    notes: list[str]
    """What was shortened or left out, and why."""


class Span(Record):
    """Rates over a span of time, estimated without a law."""

    from_: float
    """The start."""
    to: float
    """The end."""
    density: float | None
    """ΔF/Δt."""
    hazard: float | None
    """The density over R at the start; NaN once no unit is left."""
    mean: float | None
    """1/hazard."""


class Spread(Record):
    """An uncertain parameter, with its part in the spread."""

    name: str
    """Its name, or that of the event that it belongs to."""
    share: float
    """An estimate of the share of Q's variance that would go if it were known: its first-order Sobol index."""


class SupplyFields(Result):
    """How well each load of a network is served, and which links that depends on."""

    sources: list[str]
    """The vertices from which any load may be served."""
    loads: Rows[Load]
    """The loads, the weakest first."""
    unserved_demand: float | None
    """The sum of each load's demand times its chance of being cut off. There is none if no load has a demand."""
    unserved_customers: float
    """The same for the customers, of whom each load has one if no load has any."""
    saifi: float | None
    """Under repair, the interruptions of an average customer in a year."""
    saidi: float | None
    """Under repair, the hours in a year for which an average customer is cut off."""
    caidi: float | None
    """Under repair, the hours that an average interruption lasts."""
    links: Rows[RiskyLink]
    """The links and other components that put something at risk, the most first."""
    assumption: str
    """What the answer takes for granted."""
    time: float | None
    """The mission time."""
    unit: str | None
    """The unit of the times, and what the frequencies are per."""
    demand_unit: str | None
    """The unit of the demands."""
    notes: list[str]
    """What was left out or assumed, and why."""


class Survival(Record):
    """The chance that the system works, given how many components of each type do."""

    types: list[str]
    """The types, sorted."""
    sizes: list[int]
    """How many components each type has."""
    table: Rows[SurvivalRow]
    """One row for each combination of counts, sorted."""


class SurvivalRow(Record):
    """One row of a `Survival` signature."""

    working: list[int]
    """How many components of each type work."""
    probability: Fraction
    """The share of such states in which the system works."""


class Total(Record):
    """The sums over some sequences."""

    name: str
    """The initiating event or the consequence that they share."""
    count: int
    """How many they are."""
    probability: float
    """The sum of their probabilities."""
    frequency: float | None
    """The sum of their frequencies. There is none unless each has one."""


class UncertaintyFields(Result):
    """The distribution of Q, the unreliability, over the uncertain parameters."""

    mean: float
    """The mean of Q."""
    sd: float
    """Its standard deviation."""
    standard_error: float
    """The standard error of the mean, as for independent samples. A hypercube's is seldom as large."""
    quantiles: Quantiles
    """The median of Q, and the ends of its 90 % range."""
    at_means: float
    """Q with each parameter at its mean, which every other question gives."""
    histogram: Rows[Bin]
    """The samples by their Q, from the least to the largest."""
    logarithmic: bool
    """Whether the bins are equal on a scale of logarithms. The outer two reach further."""
    parameters: Rows[Spread]
    """The uncertain parameters on which Q depends, the most telling first."""
    samples: int
    """How many samples were drawn."""
    seed: int
    """Their seed."""
    clamped: int
    """How many draws were moved into their range, such as a probability above 1."""
    time: float | None
    """The mission time."""
    unit: str | None
    """The unit of that time."""
    warnings: list[str]
    """What the user should look at."""


class VertexPair(Record):
    """The reliability from one vertex to another."""

    source: str
    """Where the flow starts."""
    sink: str
    """Where it must arrive."""
    reliability: float
    """The probability that it does."""
    unreliability: float
    """The probability that it does not."""
