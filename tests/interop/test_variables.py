"""Imported variables and signs, for a problem that the store knows by name."""

import warnings

import pytest

import moo_dist as md
from moo_dist.inputs.errors import InputWarning
from tests.support import fill, small

pytestmark = pytest.mark.filterwarnings("error::moo_dist.inputs.errors.InputWarning")

CAN = {"radius": md.Real(2, 6), "height": md.Real(10, 20), "ribs": md.Choice([2, 1, 8])}


def holding(store, variables=CAN, **options):
    def model(design):
        return [1.0, 2.0]

    problem = md.Problem(
        "can", model, variables=variables, objectives=["cost", "mass"], vectorized=False, **options
    )
    fill(small(problems=[problem], seeds=1, evaluations=10), store)


def imported(store, file, **options):
    md.import_results(file, store, **{"problem": "can", "algorithm": "theirs"} | options)
    table = md.designs(store, "can", algorithm="theirs")
    return table[table.attrs["variables"]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("number,values_cost,values_mass,params_height,params_radius,params_ribs,state", {}),
        ("number,cost,mass,Height,Radius,ribs,state", {"variables": "4-6", "objectives": "2,3"}),
        ("number,cost,mass,height,r,ribs,state", {"variables": "4-6", "objectives": "2,3"}),
    ],
)
def test_variables_go_under_their_names_and_a_choice_is_its_option(store, saved, header, options):
    holding(store)
    file = saved(f"{header}\n0,3,12,15,3,1,COMPLETE\n1,5,6,11,5,2,COMPLETE\n", "t.csv")
    assert imported(store, file, **options) == [[3, 15, 1], [5, 11, 2]]


@pytest.mark.parametrize("headings", ["x1,x2,x3", "d1,d2,d3"])
def test_numbered_columns_keep_their_order_though_the_names_count_from_zero(store, saved, headings):
    holding(store, {headings[0]: md.Real(0, 9, size=3)})
    file = saved(f"f1,f2,{headings}\n3,12,1,2,3\n5,6,4,5,6\n", "t.csv")
    assert imported(store, file, variables="3-5") == [[1, 2, 3], [4, 5, 6]]


def test_variables_out_of_their_bounds_bring_a_warning(store, saved):
    holding(store)
    with pytest.warns(InputWarning, match="expected 'radius' from 2 to 6, got 15"):
        imported(store, saved("f1,f2,x1,x2,x3\n3,12,15,3,0\n5,6,11,5,1\n", "t.csv"))


def test_files_of_a_new_problem_may_list_its_variables_in_other_orders(store, saved):
    first = saved("number,values_0,values_1,params_a,params_b,state\n0,1,2,10,20,COMPLETE\n", "runs/one.csv")
    saved("number,values_0,values_1,params_a,params_B,state\n0,2,1,30,40,COMPLETE\n", "runs/two.csv")
    md.import_results(first.parent, store, problem="new", maximize=[])
    assert md.designs(store, "new")[["x1", "x2"]].to_numpy().tolist() == [[10, 20], [30, 40]]


@pytest.mark.parametrize(
    ("values", "warns"), [((-70, -800, -2000), True), ((-2000, -800, -70), False), ((70, 800, 2000), False)]
)
def test_a_maximised_objective_that_looks_negated_brings_a_warning(store, saved, values, warns):
    holding(store, maximize=[False, True])
    file = saved("f1,f2\n100,{}\n500,{}\n900,{}\n".format(*values), "t.csv")
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        md.import_results(file, store, problem="can")
    assert any("look negated" in str(each.message) for each in seen) == warns


def test_picking_one_algorithm_names_those_left_out(store, saved, capsys):
    first = saved("f1,f2\n1,2\n2,1\n", "runs/a.csv")
    saved("f1,f2\n1,3\n3,1\n", "runs/b.csv")
    md.import_results(first.parent, store, problem="new", algorithm="A", dry_run=True)
    assert "Algorithms left out: b." in capsys.readouterr().out
