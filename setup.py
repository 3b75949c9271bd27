from setuptools import find_packages, setup

setup(
    name="rte_ros",
    version="0.1.0",
    packages=find_packages(include=["rte_ros*"]),
    entry_points={"console_scripts": ["rte = rte_ros.cli.main:main"]},
)
