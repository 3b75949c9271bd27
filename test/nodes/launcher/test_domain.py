import os

import pytest

from rte_ros.errors import RteError
from rte_ros.nodes.launcher import domain


def test_domains_in_use_at_once_differ_and_the_environment_is_restored(monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", "3")
    with domain.private_domain() as first:
        assert os.environ["ROS_DOMAIN_ID"] == str(first)
        monkeypatch.setattr(domain, "DOMAINS", [first])
        with pytest.raises(RteError, match="in use"):
            domain.private_domain().__enter__()
    assert os.environ["ROS_DOMAIN_ID"] == "3"


def test_a_domain_with_a_node_in_it_is_seen_to_be_taken(ros):
    assert domain._has_nodes(int(os.environ["ROS_DOMAIN_ID"]))
