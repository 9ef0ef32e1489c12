"""Every kind of page in Spanish, at both widths. Each language has a file, so that each gets a core."""

import pytest
from page_sweep import (
    faults_of_a_methodologys_own_forms,
    faults_of_a_sealed_project,
    faults_of_an_empty_folder,
    faults_of_analyses_and_errors,
    faults_of_the_example,
)

pytestmark = pytest.mark.usefixtures("patient", "no_broken_work")


def test_no_page_of_the_example_has_a_fault(tab, serve, example, tmp_path_factory):
    assert faults_of_the_example(tab, serve, example, tmp_path_factory.mktemp("pages") / "demo", "es") == []


def test_no_page_of_an_empty_folder_has_a_fault(tab, serve, tmp_path):
    assert faults_of_an_empty_folder(tab, serve, tmp_path, "es") == []


def test_no_page_of_a_sealed_project_has_a_fault(tab, serve, tmp_path):
    assert faults_of_a_sealed_project(tab, serve, tmp_path, "es") == []


def test_no_result_of_an_analysis_and_no_page_of_progress_or_error_has_a_fault(tab, serve, folder):
    assert faults_of_analyses_and_errors(tab, serve, folder, "es") == []


def test_no_form_of_a_methodologys_own_has_a_fault(tab, serve, tmp_path):
    assert faults_of_a_methodologys_own_forms(tab, serve, tmp_path, "es") == []
