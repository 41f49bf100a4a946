use serde_json::{Value, json};

use crate::{Project, matching};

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
    let results: Value = report["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(fields)
        .collect();
    assert_eq!(
        results,
        json!([
            ["/reftests/bad.html", "FAIL", "PASS"],
            ["/reftests/good.html", "PASS", null]
        ])
    );
    let junit = project.text("all.xml");
    assert!(
        junit.contains(r#"tests="2""#) && junit.contains(r#"failures="1""#),
        "{junit}"
    );
}

#[test]
fn names_and_titles_stay_text_and_failures_come_first() {
    let project = Project::with_one_failure();
    project
        .write(
            "reftests/z&amp;.html",
            matching("ref.html", 1) + "<title></script><b>bold</title>",
        )
        .run("--junit a.xml")
        .ends(1);
    let page = project.text("target/reftest/report.html");
    assert!(
        !page.contains("<b>bold")
            && page.contains(r"\u003cb>bold")
            && page.contains("data:image/png;base64,")
    );
    assert!(page.find("z&amp;.html").unwrap() < page.find("good.html").unwrap());
    assert!(project.text("a.xml").contains("z&amp;amp;.html"));
}
