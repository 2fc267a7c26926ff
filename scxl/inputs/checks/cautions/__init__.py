"""Warnings for what is legal but probably not meant."""

from scxl.common.problems import Problem
from scxl.inputs.checks.cautions.ages import age_cautions
from scxl.inputs.checks.cautions.best_case import BestCase
from scxl.inputs.checks.cautions.by_products import by_product_cautions
from scxl.inputs.checks.cautions.closing_stock import closing_stock_cautions
from scxl.inputs.checks.cautions.mistaken_news import news_cautions
from scxl.inputs.checks.cautions.part_days import part_day_cautions
from scxl.inputs.checks.cautions.prices import price_cautions
from scxl.inputs.checks.cautions.reach import reach_cautions
from scxl.inputs.checks.cautions.rows import row_cautions
from scxl.inputs.checks.cautions.sizes import size_cautions
from scxl.inputs.checks.cautions.terms import term_cautions
from scxl.network.network import Network


def cautions(network: Network) -> tuple[Problem, ...]:
    best_case = BestCase(network)
    return (
        *news_cautions(network),
        *part_day_cautions(network),
        *row_cautions(best_case),
        *age_cautions(network),
        *reach_cautions(best_case),
        *by_product_cautions(network),
        *price_cautions(best_case),
        *closing_stock_cautions(best_case),
        *term_cautions(best_case),
        *size_cautions(network),
    )
