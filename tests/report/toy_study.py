"""A study on invented paths with untrained agents: the plan's own files and steps, without Snakemake."""

import json
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import validate_call
from pydantic_core import to_jsonable_python

from rlcvar.config.load import load_study
from rlcvar.data.path_files import write_paths
from rlcvar.data.paths import DECISIONS, LAGS, Paths
from rlcvar.files import write_record
from rlcvar.model.best_estimate import BestEstimate
from rlcvar.model.controls import Controls
from rlcvar.plan.figures import figure_plans
from rlcvar.plan.jobs import LEVELS, Plan
from rlcvar.plan.pages import Pages
from rlcvar.plan.tables import table_plans
from rlcvar.policies.classical import FlatMargin, fit_classical
from rlcvar.policies.network import Network
from rlcvar.policies.rules import Formula, Rule
from rlcvar.policies.store import write_methods

SMALL = {
    "lobs": ["wkcomp"],
    "seeds": [0],
    "validation": {"folds": 2},
    "baselines": {"bootstrap": {"simulations": 50}},
    "evaluation": {"draws": 1, "resamples": 10, "shocks": [1, 2]},
    "sensitivity": {"lobs": [], "variants": []},
    "ablation": {"variants": []},
    "frontier": {"appetites": [0.1, 1], "margins": [0, 3]},
    "calibration": {"alphas": [0.95], "floors": [{"base": 0.4, "slope": 0.2}]},
}


def invented_paths(count=40):
    rng = np.random.default_rng(0)
    incurred = rng.uniform(0.4, 1, (count, 1)) * rng.lognormal(0, 0.1, (count, LAGS)).cumprod(axis=1)
    company = (np.arange(count) % 8).astype(str)
    paid = incurred * np.linspace(0.2, 1, LAGS)
    return Paths(company, np.full(count, 1998), rng.uniform(1e3, 1e5, count), incurred, paid)


def run_step(step, settings, **files):
    """As the workflow does: through JSON, and into the types of the step's signature."""
    arguments = json.loads(json.dumps(to_jsonable_python(settings | files), sort_keys=True))
    validate_call(import_module(f"rlcvar.steps.{step}").run)(**arguments)


class ToyStudy:
    """Builds files in the working directory."""

    def __init__(self, **settings):
        self.plan = Plan(*load_study(SMALL, settings))
        self.tables = table_plans(self.plan)
        self.figures = figure_plans(self.plan, self.tables)
        self.pages = Pages(self.plan, self.tables, self.figures)
        self.paths = invented_paths()
        self.estimate = BestEstimate.fit(self.paths)

    def build(self, name):
        file = Path(name)
        if not file.exists():
            file.parent.mkdir(parents=True, exist_ok=True)
            getattr(self, f"_{file.parts[1].removesuffix('.html')}")(file, *file.parts[2:-1])
        return file

    def docs(self):
        copies = [f"docs/figures/{name}.png" for name in self.figures]
        inputs = {
            "tables": [f"results/tables/{name}.csv" for name in self.tables],
            "figures": [f"results/figures/{name}.png" for name in self.figures],
        }
        Path("docs/figures").mkdir(parents=True, exist_ok=True)
        self._run("docs", self.pages.docs(), inputs, page="docs/results.md", copies=copies)
        return Path("docs/results.md")

    def _run(self, step, settings, inputs, **outputs):
        for files in inputs.values():
            for file in [files] if isinstance(files, str) else files:
                self.build(file)
        run_step(step, settings, **inputs, **outputs)

    def _raw(self, file, lob):
        write_record(file, {"lob": lob, "edition": file.stem, "source": "invented", "sha256": "0" * 64})

    def _data(self, file, lob):
        write_paths(file.with_name("test.parquet"), self.paths)
        account = f"lob,sample,outcome,paths,premium_share\n{lob},test,kept,{len(self.paths)},1.0\n"
        file.with_name("account.csv").write_text(account)

    def _models(self, file, name, lob, seed, level):
        agent, seed, level = self.plan.roster.agents[name], int(seed[4:]), int(level[6:])
        rng = np.random.default_rng([seed, level, len(name)])
        about = {"name": name, "lob": lob, "seed": seed, "level": level, "agent": agent.model_dump()}
        about |= {"data_sha256": self.paths.sha256(), "versions": {"numpy": f"9.{level // LEVELS[-1]}"}}
        controls = Controls(agent.observations, agent.anchor, agent.actions, self.estimate)
        layer = rng.normal(size=(len(agent.actions), len(agent.observations) + 1))
        Network(controls, [layer], "relu", None, about).save(file.with_name("policy.npz"))
        write_record(file.with_name("settings.json"), about)
        curve = {"lob": lob, "method": name, "seed": seed, "regime": level}
        curve |= {"steps": 250_000 * level + 12_500 * np.arange(1, 21), "episode_reward": -1 - rng.random(20)}
        pd.DataFrame(curve).to_csv(file.with_name("curve.csv"), index=False)

    def _fitted(self, file, *_):
        study = self.plan.study
        classical = fit_classical(self.paths, study.baselines.bootstrap, study.baselines.capped_actions)

        def rule(margin):
            return Rule(self.estimate, [1, 1.2, 1.5, 1.8], margin, 0.1, 0.1, 0.05)

        frontier = {f"rule@{appetite}": rule(appetite) for appetite in study.frontier.appetites} | {
            f"chain_ladder_{kind}@{margin}": FlatMargin(classical["chain_ladder"], margin, buffer)
            for margin in study.frontier.margins
            for kind, buffer in (("margin", None), ("floored", 0))
        }
        files = {"classical": classical, "rules": {"rule_capped": rule(0), "rule": rule(0.1)}}
        formula = {"hybrid_formula": Formula(self.estimate, [0.1] * DECISIONS, 0.1, 0.1, 0)}
        write_methods(file, (files | {"frontier": frontier}).get(file.stem, formula))

    def _scores(self, file, lob, *entrant):
        entrant, levels = "/".join(entrant), LEVELS if file.stem == "stochastic" else LEVELS[-1:]
        inputs = {"test": f"results/data/{lob}/test.parquet"}
        inputs |= {"policies": self.plan.policies(lob, entrant, levels)}
        self._run(f"evaluate_{file.stem}", getattr(self.plan, file.stem)(lob, entrant), inputs, scores=file)

    def _tables(self, file):
        table = self.tables[file.stem]
        settings = {"name": file.stem, "brief": table.brief, "report": self.plan.study.report}
        outputs = {"markdown": file.with_suffix(".md"), "latex": file.with_suffix(".tex")}
        self._run("table", settings, table.inputs(), csv=file, **outputs)

    def _figures(self, file):
        figure = self.figures[file.stem]
        settings = {"name": file.stem, "brief": figure.brief}
        self._run("figure", settings, figure.inputs, png=file, pdf=file.with_suffix(".pdf"))

    def _report(self, file):
        self._run("report", self.pages.report(), self.pages.report_inputs(), page=file)

    def _calibration(self, file):
        settings, inputs = self.pages.record(file.stem), self.pages.record_inputs(file.stem)
        self._run("calibration_record", settings, inputs, page=file, record=file.with_suffix(".json"))
