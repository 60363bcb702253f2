"""The steps of the half rule, as the papers of 2001 and of 2003 give them."""

import math
from dataclasses import dataclass, replace

from pidlab.core.numbers import short
from pidlab.core.process import Process


@dataclass(frozen=True)
class Draft:
    """A model part of the way down, with the steps that led to it."""

    model: Process
    order: int
    steps: tuple[str, ...] = ()

    @property
    def lags_to_keep(self) -> int:
        return self.order - self.model.integrators

    def then(self, model: Process, *steps: str) -> "Draft":
        return Draft(model, self.order, self.steps + steps)

    def add_delay(self, amount: float, reason: str) -> "Draft":
        delay = self.model.delay + amount
        return self.then(replace(self.model, delay=delay), f"{reason}: θ = {short(delay)}.")

    def without_leads(self) -> "Draft":
        return self.then(replace(self.model, leads=()))

    def cancel(self, lead: float, lag: float, left: float, step: str, gain: float = 1) -> "Draft":
        """Replace (lead s + 1)/(lag s + 1) by gain/(left s + 1)."""
        g = self.model
        lags, leads = (*_without(g.lags, lag), left), _without(g.leads, lead)
        return self.then(replace(g, gain=g.gain * gain, lags=lags, leads=leads), step)


def _without(values: tuple[float, ...], value: float) -> tuple[float, ...]:
    if value not in values:
        return values
    position = values.index(value)
    return values[:position] + values[position + 1 :]


def _next_larger(lags: tuple[float, ...], lead: float) -> float | None:
    return min((lag for lag in lags if lag >= lead), default=None)


def _lags_and_inverse_response(start: Draft, halve_beside_integrator: bool) -> Draft:
    """Apply rules 1 and 2. Positive leads are left for the caller."""
    draft, count = start.without_leads(), start.lags_to_keep
    kept, neglected = list(start.model.lags[:count]), list(start.model.lags[count:])
    if neglected and (kept or halve_beside_integrator):
        half = neglected.pop(0) / 2
        fate = "is lost in the integrator"
        if kept:
            fate = f"makes the lag {short(kept[-1])} into {short(kept[-1] + half)}"
            kept[-1] += half
        reason = f"Rule 1: split the lag {short(2 * half)}. Half {fate}, and half joins the delay"
        draft = draft.add_delay(half, reason)
    if neglected:
        listed = " + ".join(map(short, neglected))
        reason = f"Rule 1: add the remaining lags ({listed}) to the delay whole"
        draft = draft.add_delay(sum(neglected), reason)
    for lead in start.model.leads:
        if lead < 0:
            reason = f"Rule 2: add the inverse response {short(-lead)} to the delay"
            draft = draft.add_delay(-lead, reason)
    return draft.then(replace(draft.model, lags=tuple(kept)))


def rules_2001(start: Draft) -> Draft:
    """Apply rules 1 to 4, starting again whenever a lead changes which lags dominate."""
    draft = _lags_and_inverse_response(start, halve_beside_integrator=False)
    large = sorted(lead for lead in start.model.leads if lead > 0)
    # Rule 3 holds for the sum of the leads, which is the reading that gives Example 6 as printed.
    lowest_delay = draft.model.delay / 2
    while large and draft.model.delay - large[0] > lowest_delay:
        lead = large.pop(0)
        draft = draft.add_delay(-lead, f"Rule 3: take the small lead {short(lead)} off the delay")
    if not large:
        return draft

    lead, lags = large[-1], start.model.lags
    lag = _next_larger(lags, lead)
    if lag is None:
        raise ValueError(
            f"The lead {short(lead)} is too large to take off the delay, and no larger lag is "
            'left to cancel it, so the 2001 rules do not cover this process. Use rules="2003".'
        )
    kept, half = lags[: start.lags_to_keep], max(lags[start.lags_to_keep :], default=0) / 2
    overtaken = any(lag - lead < other <= lag for other in _without(lags, lag))
    if len(large) == 1 and lag in kept and lag - lead >= half and overtaken:
        # As in Example 6, the lag stays among the dominant ones, so the steps so far stand.
        # If the lags keep their order, starting again gives the same model, as lesson 08b does.
        return _rule_4(draft, lead, lag + half if lag == kept[-1] else lag)
    return rules_2001(_rule_4(start, lead, lag))


def _rule_4(draft: Draft, lead: float, lag: float) -> Draft:
    step = (
        f"Rule 4: take the large lead {short(lead)} off the lag {short(lag)}, "
        f"which leaves {short(lag - lead)}."
    )
    return draft.cancel(lead, lag, lag - lead, step)


def rules_2003(start: Draft, first_guess: float) -> Draft:
    """The rules for leads need the final delay, so go round until it stops changing."""
    theta, tried = first_guess, list[Draft]()
    for _ in range(60):
        draft = start
        for lead in start.model.leads:
            if lead > 0:
                draft = _replace_lead_2003(draft, lead, theta)
        draft = _lags_and_inverse_response(draft, halve_beside_integrator=True)
        if math.isclose(draft.model.delay, theta, rel_tol=1e-12):
            return draft
        theta = draft.model.delay
        tried.append(draft)
    # Rarely, the leads change partners on every round. The longer delay is the safer choice.
    return max(tried[-10:], key=lambda draft: draft.model.delay)


def _replace_lead_2003(draft: Draft, lead: float, theta: float) -> Draft:
    g = draft.model
    larger = _next_larger(g.lags, lead)
    if larger is None and g.integrators:
        # An integrator is the limit of a long lag, and T2 and T3 hold in that limit.
        span = max(lead, 5 * theta)
        leads, lags = _without(g.leads, lead), (*g.lags, span - lead)
        model = Process(g.gain * span, lags, leads, g.delay, g.integrators - 1)
        rule = "T2" if span == lead else "T3"
        return draft.then(model, _replaced(rule, lead, "the integrator", span, span - lead))

    lag, left = larger or max(g.lags, default=0.0), 0.0
    if larger and lead >= 5 * theta:
        rule, gain = "T2", lead / lag
    elif larger:
        capped = min(lag, 5 * theta)
        rule, gain, left = "T3", capped / lag, capped - lead
    elif lag >= theta:
        rule, gain = "T1", lead / lag if lag else 1.0
    elif lead >= theta:
        rule, gain = "T1a", lead / theta
    else:
        rule, gain = "T1b", 1.0
    step = _replaced(rule, lead, f"the lag {short(lag)}", gain, left)
    return draft.cancel(lead, lag, left, step, gain)


def _replaced(rule: str, lead: float, partner: str, gain: float, left: float) -> str:
    by = f"the gain {short(gain)}" + (f" and the lag {short(left)}" if left else "")
    return f"Rule {rule}: replace the lead {short(lead)} and {partner} by {by}."
