//! `--merge`.

use serde_json::{Value, json};

use crate::reports::results_in;
use crate::{Project, matching, scene};

/// Two shards of a suite that passes, as `1.json` and `2.json`.
fn passing_shards() -> Project {
    let project = Project::with_one_failure();
    project.write("reftests/bad.html", matching("ref.html", 0));
    project.run("--shard 1/2 --wptreport 1.json").ends(0);
    project.run("--shard 2/2 --wptreport 2.json").ends(0);
    project
}

#[test]
fn the_reports_of_shards_merge_into_one() {
    let project = Project::with_one_failure();
    project.run("--shard 1/2 --wptreport 1.json").ends(1);
    project.run("--shard 2/2 --wptreport 2.json").ends(0);
    project
        .run("--merge 2.json 1.json --wptreport all.json --junit all.xml")
        .ends(1)
        .says("1 passed, 1 failed");

    let report: Value = serde_json::from_str(&project.text("all.json")).unwrap();
    let fields = |result: &Value| json!([result["test"], result["status"], result["expected"]]);
    let results = report["results"].as_array().unwrap();
    assert_eq!(
        results.iter().map(fields).collect::<Value>(),
        json!([
            ["/reftests/bad.html", "FAIL", "PASS"],
            ["/reftests/good.html", "PASS", null]
        ])
    );

    let junit = project.text("all.xml");
    assert!(junit.contains(r#"tests="2""#), "{junit}");
    assert!(junit.contains(r#"failures="1""#), "{junit}");
    project
        .run("--merge all.json")
        .ends(1)
        .says("1 passed, 1 failed");
}

#[test]
fn every_shard_is_needed_once() {
    let project = passing_shards();
    project.write("copy.json", project.read("1.json"));

    project
        .run("--merge 1.json 2.json")
        .ends(0)
        .says("2 passed");
    project
        .run("--merge 1.json --wptreport all.json")
        .ends(2)
        .says("shard 2/2 is missing");
    project
        .run("--merge 1.json copy.json")
        .ends(2)
        .says("are both shard 1/2");
    project.run("--merge 1.json 2.json 1.json").ends(2);
    assert!(!project.path("all.json").exists());
}

#[test]
fn a_shard_with_no_tests_counts() {
    let project = passing_shards();
    for index in 1..=3 {
        project
            .run(&format!("--shard {index}/3 --wptreport {index}.json"))
            .ends(0);
    }
    project.run("--merge 1.json 2.json 3.json").ends(0);
    project.run("--merge 1.json 2.json").ends(2);
    project.run("--bless --merge 1.json 2.json 3.json").ends(2);
}

#[test]
fn shards_of_different_runs_are_refused() {
    let refuses = |project: &Project, arguments: &str| {
        project.run(&format!("{arguments} --wptreport 2.json"));
        project
            .run("--merge 1.json 2.json")
            .ends(2)
            .says("are shards of different runs");
    };

    let project = passing_shards();
    refuses(&project, "--shard 2/3");
    refuses(&project, "--shard 2/2 -k good");
    refuses(&project, "--shard 2/2 --define revision=other");

    project.write("reftests/ref.html", scene("<title>Edited</title>", 0));
    refuses(&project, "--shard 2/2");
}

#[test]
fn a_rerun_of_a_shards_failures_is_not_that_shard() {
    let project = Project::with_one_failure();
    project.write("reftests/later.html", matching("ref.html", 0));
    project.run("--shard 1/2").ends(1);
    project.run("--shard 2/2 --wptreport 2.json").ends(0);

    project.run("--shard 1/2 --last-failed --wptreport 1.json");
    project.run("--merge 1.json 2.json").ends(2);
}

#[test]
fn a_shard_that_was_cut_short_is_refused() {
    let project = Project::with_one_failure();
    project.write("reftests/later.html", matching("ref.html", 0));
    project.run("--fail-fast -j 1 --shard 1/1 --wptreport 1.json");

    project
        .run("--merge 1.json")
        .ends(2)
        .says("1.json: its run was cut short");
}

#[test]
fn results_that_are_all_skipped_do_not_pass() {
    let project = Project::with_one_failure();
    project.write("reftests/__dir__.ini", "disabled: yes");
    project.run("--wptreport 1.json");
    project.run("--merge 1.json").ends(1).says("2 skipped");
}

#[test]
fn reports_that_name_no_shard_are_joined() {
    let report = |result: Value| {
        let run_info = json!({ "product": "cargo-reftest", "browser_version": "0.1.0" });
        json!({ "run_info": run_info, "time_start": 5, "time_end": 9, "results": [result] })
            .to_string()
    };
    let project = Project::new();
    project.write(
        "pass.json",
        report(json!({ "test": "/a.html", "status": "PASS", "message": null, "duration": 1, "subtests": [] })),
    );
    project.write(
        "fail.json",
        report(json!({ "test": "/a.html", "status": "FAIL", "expected": "PASS", "message": "it differs" })),
    );

    project.run("--merge pass.json").ends(0);
    project
        .run("--merge fail.json pass.json")
        .ends(1)
        .says("FAIL a.html: it differs");
    project
        .write("other.json", "{}")
        .run("--merge other.json")
        .ends(2)
        .says("other.json");
}

#[cfg(unix)]
#[test]
fn the_merged_page_has_the_pictures_of_shards_that_were_moved() {
    use crate::reports::{bless_command, run_suggested, suggestion};

    let project = Project::new();
    for name in ["a", "b"] {
        project.write(&format!("pages/{name}.html"), scene("", 0));
    }
    project.run("pages --shard 1/2 --out-dir ci/one --wptreport ci/one/1.json");
    project.run("pages --shard 2/2 --out-dir ci/two --wptreport ci/2.json");
    std::fs::rename(project.path("ci"), project.path("downloads")).unwrap();

    let merged = project
        .run("--merge downloads/one/1.json downloads/2.json")
        .ends(1)
        .says("report: target/reftest/report.html");
    let page = project.text("target/reftest/report.html");
    for test in results_in(&page)["tests"].as_array().unwrap() {
        assert!(test["pictures"]["actual"].is_string(), "{test}");
    }

    run_suggested(&project, &bless_command(&page, "pages/b.html")).ends(0);
    run_suggested(&project, suggestion(&merged, "rerun:"))
        .ends(1)
        .says("1 passed, 1 failed");
}

#[test]
fn the_merged_page_does_not_show_the_pictures_of_another_run() {
    let project = Project::with_one_failure();
    project.run("--wptreport 1.json").ends(1);
    project.write("reftests/bad.html", matching("ref.html", 9));
    project.run("").ends(1);

    project.run("--merge 1.json").ends(1);
    let results = results_in(&project.text("target/reftest/report.html"));
    assert_eq!(results["tests"][0]["name"], "reftests/bad.html");
    assert!(results["tests"][0]["pictures"]["actual"].is_null());
}
