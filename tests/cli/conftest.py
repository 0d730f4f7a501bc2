import pytest

from sinkhorn_detector.cli.main import main


@pytest.fixture
def run(capsys):
    def call(*arguments, code=0):
        ended, printed = main([str(argument) for argument in arguments]), capsys.readouterr()
        assert ended == code, printed.err
        return printed

    return call
