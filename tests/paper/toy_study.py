"""A study on invented paths with untrained agents: the plan's own files and steps, without Snakemake."""

import json
import re
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import validate_call
from pydantic_core import to_jsonable_python

from rlcvar.pipeline.load import load_study
from rlcvar.pipeline.plan import LEVELS, Plan
from rlcvar.storage.files import write_record
from rlcvar.studies.paper.constrained import jobs
from rlcvar.studies.paper.pages.inputs import Pages
from rlcvar.studies.paper.paths.files import write_paths
from rlcvar.studies.paper.paths.path import DECISIONS, LAGS, Paths
from rlcvar.studies.paper.policies.classical import FlatMargin, fit_classical
from rlcvar.studies.paper.policies.network import Network
from rlcvar.studies.paper.policies.rules import Formula, Rule
from rlcvar.studies.paper.policies.store import write_methods
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.controls import Controls

SMALL = {
    "lobs": ["wkcomp"],
    "seeds": [0],
    "validation": {"folds": 2},
    "baselines": {"bootstrap": {"simulations": 50}},
    "evaluation": {"draws": 1, "resamples": 10, "shocks": [1, 2]},
    "constrained": {
        "lobs": ["wkcomp"],
        "training": {"steps_per_regime": 288, "environments": 32},
        "pricing": {"draws": 1, "resamples": 10},
    },
    "tuning": {"evaluations": 10},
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


def run_step(step, settings, /, **files):
    """As the workflow does: through JSON, and into the types of the step's signature."""
    arguments = json.loads(json.dumps(to_jsonable_python(settings | files), sort_keys=True))
    home = "pipeline" if step in ("table", "figure") else "studies.paper"
    validate_call(import_module(f"rlcvar.{home}.steps.{step}").run)(**arguments)


class ToyStudy:
    """Builds files in the working directory."""

    def __init__(self, **settings):
        self.plan = Plan(*load_study(SMALL, settings))
        self.pages = Pages(self.plan, ("tables", "figures", "limit"))
        self.tables, self.figures = self.pages.tables, self.pages.figures
        self.paths = invented_paths()
        self.estimate = BestEstimate.fit(self.paths)

    def build(self, name):
        file = Path(name)
        if not file.exists():
            file.parent.mkdir(parents=True, exist_ok=True)
            getattr(self, f"_{file.parts[1].removesuffix('.html')}")(file, *file.parts[2:-1])
        return file

    def docs(self):
        inputs = self.pages.docs_inputs()
        copies = [figure.replace("results/", "docs/") for figure in inputs["figures"]]
        Path("docs/figures").mkdir(parents=True, exist_ok=True)
        self._run("docs", self.pages.docs(), inputs, page="docs/results.md", copies=copies)
        return Path("docs/results.md")

    def _run(self, step, settings, inputs, /, **outputs):
        for files in inputs.values():
            for file in [files] if isinstance(files, str) else files:
                self.build(file)
        run_step(step, settings, **inputs, **outputs)

    def _raw(self, file, lob):
        write_record(file, {"lob": lob, "edition": file.stem, "source": "invented", "sha256": "0" * 64})

    def _data(self, file, lob, *_):
        if file.suffix == ".parquet":
            write_paths(file, self.paths)
        account = f"lob,sample,outcome,paths,premium_share\n{lob},test,kept,{len(self.paths)},1.0\n"
        file.with_name("account.csv").write_text(account)

    def _models(self, file, name, lob, seed, level):
        agent, seed, level = self.plan.definitions.agents[name], int(seed[4:]), int(level[6:])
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
        files = {"classical": classical, "tuned-rules": {"rule_capped": rule(0), "rule": rule(0.1)}}
        formula = {"hybrid_formula": Formula(self.estimate, [0.1] * DECISIONS, 0.1, 0.1, 0)}
        write_methods(file, (files | {"tuned-frontier": frontier}).get(Path(file.parts[3]).stem, formula))

    def _scores(self, file, lob, *method_group):
        method_group, levels = "/".join(method_group), LEVELS if file.stem == "stochastic" else LEVELS[-1:]
        inputs = {"test": f"results/data/{lob}/test.parquet"}
        name, _, seed = method_group.partition("/seed")
        if name in self.plan.definitions.agents:
            inputs["policies"] = [self.plan.policy(name, lob, seed, level) for level in levels]
        else:
            inputs["policies"] = [f"results/fitted/{lob}/{method_group}.json"] * (name != "hindsight")
        self._run(
            f"evaluate_{file.stem}", getattr(self.plan, file.stem)(lob, method_group), inputs, scores=file
        )

    def _constrained(self, file, who=None, part=None):
        """The limit study's own steps, as its rules wire them, on a few hundred decisions."""
        study, folder = self.plan.study, "results/constrained"
        observed, test = ({name: jobs.samples(study, name)} for name in ("observed", "test"))
        seed = (
            self.plan.seeds[0] if who == "untrained" else int((re.findall(r"seed(\d+)", str(file)) or [0])[0])
        )
        trained = observed | {"trained": f"{folder}/seed{seed}/regime3/policy.npz"}
        mix = {"examination": jobs.examination(study, [])}
        if part and part.startswith("regime"):
            level, names = int(part[6:]), [f"checkpoint{fold}.npz" for fold in range(study.validation.folds)]
            settings = jobs.training(study, seed) | {"level": level, "economy": jobs.economy(study, level)}
            previous = [f"{folder}/{who}/regime{level - 1}/{name}" for name in names if level]
            outputs = {
                Path(name).stem: file.with_name(name) for name in ("policy.npz", "settings.json", "curve.csv")
            }
            outputs["checkpoints"] = [file.with_name(name) for name in names]
            self._run("constrained_train", settings, observed | {"previous": previous}, **outputs)
        elif who is None:
            inputs = test | {
                "policy": f"{folder}/seed0/policy.npz",
                "completed": jobs.samples(study, "completed"),
            }
            settings = {"examination": jobs.examination(study, [1]), "confidence": 0.95}
            self._run("constrained_export", settings, inputs, exported=file)
        elif file.stem == "policy":
            self._run(
                "constrained_price",
                jobs.pricing(study) | {"untrained": who == "untrained"},
                trained,
                policy=file,
            )
        elif file.stem == "remedies":
            self._run(
                "constrained_remedies", jobs.pricing(study) | {"limits": study.limits}, trained, trials=file
            )
        elif file.stem == "methods":
            self._run("constrained_opponents", jobs.tuning(study), observed, opponents=file)
        elif who == "hindsight_curve":
            self._run("constrained_hindsight", jobs.opponents(study) | mix, test, scores=file)
        elif part and who != "at_check_limit":
            settings = (
                jobs.training(study, seed)
                | mix
                | {"check": who, "limit": 0.1, "pricing": study.constrained.pricing}
            )
            self._run("constrained_check", settings, observed | test, scores=file)
        else:
            fitted = (
                "opponents/methods.json"
                if who in ("opponents", "rule_curve")
                else f"{part or who}/policy.npz"
            )
            settings = {
                "lobs": jobs.lines(study),
                "examination": jobs.examination(study, [] if part else None),
                "limits": {"rule_curve": None, "at_check_limit": [0.1]}.get(who, study.limits),
            }
            self._run("constrained_evaluate", settings, test | {"fitted": f"{folder}/{fitted}"}, scores=file)

    def _declared(self, step, file, declaration, **arguments):
        inputs = declaration.inputs(self.plan)
        settings = {"name": file.stem, "module": declaration.module, "settings": inputs.settings()}
        self._run(step, settings, inputs.files(), **arguments)

    def _tables(self, file):
        outputs = {"csv": file, "markdown": file.with_suffix(".md"), "latex": file.with_suffix(".tex")}
        decimals = self.plan.study.report.decimals
        self._declared("table", file, self.tables[file.stem], decimals=decimals, **outputs)

    def _figures(self, file):
        self._declared("figure", file, self.figures[file.stem], png=file, pdf=file.with_suffix(".pdf"))

    def _report(self, file):
        self._run("report", self.pages.report(), self.pages.report_inputs(), page=file)

    def _calibration(self, file):
        settings, inputs = self.pages.record(file.stem), self.pages.record_inputs(file.stem)
        self._run("calibration_record", settings, inputs, page=file, record=file.with_suffix(".json"))
