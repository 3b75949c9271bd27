import numpy as np
from support.robots import HEXAPOD

from rte_ros.geometry import Pose
from rte_ros.learning.gp.texplore import ControllerSpaceModel
from rte_ros.learning.outcomes import NOT_IN_REPERTOIRE, Observation
from rte_ros.model.profiles import WHEELED
from rte_ros.simulation.wheeled import outcomes


def test_each_prediction_offers_a_fresh_seeded_pool():
    model = ControllerSpaceModel(HEXAPOD, 5)
    first, second = model.predict(), model.predict()
    assert first.parameters.shape[1] == 36
    assert 0 <= first.parameters.min() < first.parameters.max() <= 1
    assert not first.mean.any()
    assert (first.parameters != second.parameters).all()
    assert (ControllerSpaceModel(HEXAPOD, 5).predict().parameters == first.parameters).all()


def test_it_learns_the_damaged_wheeled_robot_and_can_forget_it():
    model = ControllerSpaceModel(WHEELED, 0)
    for speeds in np.random.default_rng(1).uniform(-1, 1, (120, 2)):
        outcome = Pose(*outcomes(speeds * (1, 0.5)))
        model.observe(
            Observation(gait=NOT_IN_REPERTOIRE, parameters=tuple(speeds), outcome=outcome)
        )
    prediction = model.predict()
    errors = np.abs(prediction.mean - outcomes(prediction.parameters * (1, 0.5)))
    assert (np.quantile(errors, 0.9, axis=0) < (3.0, 3.0, 0.15)).all()
    assert not prediction.spread.any()
    model.forget()
    assert not model.predict().mean.any()
