"""The reinsurance programmes, as a study gives them."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

from ...core.notices import Refusal
from ...core.options import option
from ...core.text import Label, Text, tr
from ...maths.reinsurance.pricing import Offer, Quote
from ...maths.treaties.terms import Layer, Programme, StopLoss
from .tower_checks import check_tower

MOST_PROGRAMMES = 50
_LARGEST = 1e100
_EXCESS_OF = re.compile(r"(.+?)\s*(?:xs\.?|x/s|x|(?:in )?excess(?: of)?|en excédent de)\s*([^x]+)", re.IGNORECASE)
_UNLIMITED = re.compile(r"unl(imited|td)?\.?|ill(imit[ée]e?)?\.?|∞|inf", re.IGNORECASE)


def _amount(default: float | None, label: Text, help: Text, **details: Any) -> Any:
    return option(default, label, help, maximum=_LARGEST, kind="amount", **details)


def _share(**details: Any) -> Any:
    help = tr("The share that reinsurers take. The insurer keeps the rest.")
    return option(1.0, tr("Placed"), help, above=0, maximum=1, kind="percent", **details)


def _loading() -> Any:
    help = tr("What the premium adds to the pure premium, as a share of it. A quoted premium takes its place.")
    return option(0.0, tr("Loading"), help, above=-1, maximum=1000, kind="percent")


def _quote() -> Any:
    help = tr("The premium quoted for the share placed, paid up front. Left empty, it follows from the loading.")
    return _amount(None, tr("Quote"), help, minimum=0, none=tr("No quote"))


@dataclass(frozen=True)
class LayerOptions:
    """An excess-of-loss layer: its limit, retention, reinstatements and annual terms, and its loading or quote."""

    text_example: ClassVar[str] = "5m xs 5m"

    limit: float | None = _amount(
        None, tr("Limit"), tr("The most that the whole layer pays of one claim."), above=0, none=tr("Unlimited")
    )
    retention: float = _amount(
        0.0, tr("Retention"), tr("The part of each gross claim that comes before the layer."), minimum=0
    )
    reinstatements: tuple[float, ...] | None = option(
        None,
        tr("Reinstatements"),
        tr(
            "The rate of each reinstatement, as a share of the premium, pro rata of amount. Left empty, they are "
            "free and unlimited."
        ),
        minimum=0,
        maximum=10,
        kind="percent",
        none=tr("Free, unlimited"),
    )
    loading: float = _loading()
    premium: float | None = _quote()
    share: float = _share(advanced=True)
    annual_deductible: float = _amount(
        0.0,
        tr("Annual deductible"),
        tr("The part of the year's losses to the whole layer that the insurer keeps."),
        minimum=0,
        advanced=True,
    )
    annual_limit: float | None = _amount(
        None,
        tr("Annual limit"),
        tr("The most that the whole layer pays in a year, for a layer whose reinstatements are not listed."),
        above=0,
        none=tr("None"),
        advanced=True,
    )

    @classmethod
    def from_text(cls, text: str, read_amount: Callable[[str], float]) -> dict[str, object] | None:
        """The limit and the retention in a text such as "5m xs 5m"; None if it has another form."""
        found = _EXCESS_OF.fullmatch(text.strip())
        if found is None:
            return None
        limit = None if _UNLIMITED.fullmatch(found[1]) else read_amount(found[1])
        return {"limit": limit, "retention": read_amount(found[2])}

    @classmethod
    def of(cls, layer: Layer, quote: Quote) -> "LayerOptions":
        """The options that describe a treaty's `layer` at the price of this `quote`."""
        return cls(**vars(layer), **quote._asdict())

    def following(self) -> "LayerOptions":
        """The next layer up, which doubles the height of the tower."""
        top = 2 * self.retention if self.limit is None else self.retention + self.limit
        return replace(self, limit=top or None, retention=top, premium=None, annual_deductible=0.0, annual_limit=None)

    @property
    def terms(self) -> Layer:
        """The layer's terms of cover, without its price."""
        return Layer(
            self.retention, self.limit, self.annual_deductible, self.annual_limit, self.share, self.reinstatements
        )


def _is_amount(options: "StopLossOptions") -> bool:
    return options.basis == "amount"


def _ratio(default: float | None, label: Text, help: Text, **details: Any) -> Any:
    return option(default, label, help, maximum=1000, kind="percent", when=lambda one: not _is_amount(one), **details)


@dataclass(frozen=True)
class StopLossOptions:
    """A stop loss on the year's net claims, stated as amounts or as loss ratios, with its loading or quote."""

    basis: Literal["amount", "loss_ratio"] = option(
        "amount",
        tr("Stated as"),
        tr("A loss ratio applies to the book's premium, less the quota share's part of it."),
        choices={"amount": tr("An amount"), "loss_ratio": tr("A loss ratio")},
    )
    retention: float = _amount(
        0.0,
        tr("Retention"),
        tr("The year's claims, net of the layers and the quota share, above which the stop loss pays."),
        minimum=0,
        when=_is_amount,
    )
    limit: float | None = _amount(
        None,
        tr("Limit"),
        tr("The most that the whole stop loss pays in a year."),
        above=0,
        none=tr("Unlimited"),
        when=_is_amount,
    )
    retention_ratio: float = _ratio(
        1.0, tr("Retention"), tr("The loss ratio above which the stop loss pays."), minimum=0
    )
    limit_ratio: float | None = _ratio(
        None, tr("Limit"), tr("The most that it pays, in points of loss ratio."), above=0, none=tr("Unlimited")
    )
    share: float = _share()
    loading: float = _loading()
    premium: float | None = _quote()

    @classmethod
    def implied(cls, raw: Mapping[str, object]) -> dict[str, object]:
        """The keys that a study leaves unsaid: a ratio that is given puts the stop loss on a loss-ratio basis."""
        return {"basis": "loss_ratio"} if raw.keys() & {"retention_ratio", "limit_ratio"} else {}

    def terms(self, subject_premium: float) -> StopLoss:
        """The stop loss in amounts. Loss ratios apply to the `subject_premium`."""
        if self.basis == "amount":
            return StopLoss(self.retention, self.limit, self.share)
        limit = self.limit_ratio and self.limit_ratio * subject_premium
        return StopLoss(self.retention_ratio * subject_premium, limit, self.share)


@dataclass(frozen=True)
class ProgrammeOptions:
    """A named reinsurance programme: excess-of-loss layers, then a quota share, then a stop loss."""

    name: str = option("", tr("Programme"), tr("The name of the programme."))
    layers: tuple[LayerOptions, ...] = option(
        (),
        tr("Layers"),
        tr("Excess-of-loss layers, each of which reads the gross claim. Type “5m xs 5m”, or paste from a spreadsheet."),
    )
    quota_share: float = option(
        0.0,
        tr("Quota share"),
        tr("The share ceded of all that the layers leave."),
        minimum=0,
        maximum=1,
        kind="percent",
    )
    commission: float = option(
        0.0,
        tr("Commission"),
        tr("What the quota share gives back, as a share of the premium ceded to it."),
        minimum=0,
        maximum=1,
        kind="percent",
        when=lambda options: options.quota_share > 0,
    )
    stop_loss: StopLossOptions | None = option(
        None,
        tr("Stop loss"),
        tr("A treaty on the year's total, after the layers and the quota share."),
        none=tr("None"),
    )

    def offer(self, book_premium: float | None) -> Offer:
        """The treaties with their quotes, ready to price. A loss ratio applies to the `book_premium` that is kept."""
        stop_loss, subject_premium = self.stop_loss, (1 - self.quota_share) * (book_premium or 0.0)
        layers = tuple(layer.terms for layer in self.layers)
        return Offer(
            Programme(layers, self.quota_share, stop_loss.terms(subject_premium) if stop_loss else None),
            tuple(Quote(layer.loading, layer.premium) for layer in self.layers),
            self.commission,
            Quote(stop_loss.loading, stop_loss.premium) if stop_loss else Quote(),
        )


def _has_programmes(options: "ReinsuranceOptions") -> bool:
    return bool(options.programmes)


@dataclass(frozen=True)
class ReinsuranceOptions:
    """The programmes to compare, the one in force, the one whose retention is swept, and the cost of capital."""

    programmes: tuple[ProgrammeOptions, ...] = option(
        (), tr("Programmes"), tr("The programmes to price and to compare with the gross book.")
    )
    in_force: str | None = option(
        None,
        tr("In force"),
        tr("The programme that the capital and the headline figures are net of."),
        none=tr("None"),
        names="programmes",
        when=_has_programmes,
    )
    sweep: str | None = option(
        None,
        tr("Sweep retention of"),
        tr("The programme to price again at other retentions, to find the cheapest."),
        none=tr("None"),
        names="programmes",
        when=_has_programmes,
    )
    cost_of_capital: float = option(
        0.06,
        tr("Cost of capital"),
        tr("The yearly cost of holding one unit of capital, which is weighed against the cost of the reinsurance."),
        minimum=0,
        maximum=1,
        kind="percent",
        when=_has_programmes,
    )
    retentions: tuple[float, ...] = option(
        (),
        tr("Retentions to try"),
        tr("Left empty, round amounts from the one that ten claims a year exceed, up to the top of the tower."),
        minimum=0,
        maximum=_LARGEST,
        kind="amount",
        advanced=True,
        when=lambda options: options.sweep is not None,
    )

    def title(self, at: int) -> Label:
        """The name of the programme at this position, or its number if it has none."""
        return self.programmes[at].name or tr("Programme {number}", number=at + 1)

    def position(self, name: str | None) -> int | None:
        """The position of the programme of this name; None if there is none."""
        return next((at for at, one in enumerate(self.programmes) if one.name == name), None)

    def with_programme(self, programme: ProgrammeOptions) -> tuple[ProgrammeOptions, ...]:
        """The programmes and one more, whose name gets a number if it is taken."""
        names = (programme.name, *(f"{programme.name} ({n})" for n in range(2, len(self.programmes) + 3)))
        return (*self.programmes, replace(programme, name=next(n for n in names if self.position(n) is None)))

    def check(self) -> None:
        """Refuse too many programmes or retentions, a name that is repeated or unknown, and an impossible tower."""
        if len(self.programmes) > MOST_PROGRAMMES:
            raise Refusal(
                tr("At most {most} programmes can be compared: remove some.", most=MOST_PROGRAMMES), "programmes"
            )
        if len(self.retentions) > 100:
            raise Refusal(tr("A sweep tries 100 retentions at most: remove some."), "retentions")
        for at, programme in enumerate(self.programmes):
            if programme.name and self.position(programme.name) != at:
                message = tr("Two programmes are named “{name}”: rename one.", name=programme.name)
                raise Refusal(message, f"programmes.{at}.name")
            check_tower(tuple(layer.terms for layer in programme.layers), self.title(at), f"programmes.{at}.layers")
        for key, name in (("in_force", self.in_force), ("sweep", self.sweep)):
            if name is not None and self.position(name) is None:
                raise Refusal(
                    tr("No programme is named “{name}”: choose one of those listed, or none.", name=name), key
                )
