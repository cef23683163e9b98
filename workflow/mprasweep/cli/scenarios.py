"""The scenario that a command names, with its `--config`, `--set`, `--data` and `--seed`."""

from argparse import Namespace

from mprasweep.config.load import Configuration
from mprasweep.errors import InputError, suggest, warn
from mprasweep.files.yaml_file import parse_value
from mprasweep.simulation.model import Model


def pairs_of(words: list[str], flag: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        name, sign, value = word.partition("=")
        if not sign or name in pairs:
            raise InputError(f"{flag} {word}: write NAME=VALUE, and each name once")
        pairs[name] = value
    return pairs


def named_scenario(options: Namespace) -> tuple[Model, int]:
    configuration = Configuration.of(options.config, data=options.data, seed=options.seed)
    changes = {
        path: parse_value(text, path) for path, text in pairs_of(options.set, "--set").items()
    }
    if not options.config and options.source not in configuration.config.scenarios:
        hint = suggest(options.source, configuration.config.scenarios)
        raise InputError(
            f"no shipped scenario is '{options.source}'; for yours, add --config. {hint}"
        )
    model = configuration.model(options.source, changes)
    for warning in configuration.warnings_for(options.source, changes, model):
        warn(warning)
    return model, configuration.config.seed
