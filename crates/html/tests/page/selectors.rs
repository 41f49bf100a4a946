//! The states that elements take from the document.

use crate::Site;

/// Holds that `selector` finds the elements of class `yes`, and no other.
fn assert_finds(selector: &str, body: &str) {
    let page = Site::of_html(body).open();
    let expected = page.select(".yes").unwrap();
    assert!(!expected.is_empty());
    assert_eq!(page.select(selector).unwrap(), expected, "{selector}");
}

#[test]
fn a_fieldset_disables_all_but_its_first_legend() {
    assert_finds(
        ":disabled",
        "<fieldset disabled class=yes><legend><input></legend><legend><input class=yes></legend>
        <p><button class=yes></button></fieldset><a disabled></a>
        <select><optgroup disabled class=yes><option class=yes></optgroup><option></select>",
    );
}

#[test]
fn one_of_each_group_is_checked() {
    assert_finds(
        ":checked",
        "<form id=a><input type=radio name=r checked></form>
        <form><input type=radio name=r checked class=yes></form>
        <input type=radio name=r form=a checked class=yes><input checked>
        <select><option disabled><option class=yes><option></select>",
    );
    assert_finds(
        ":indeterminate",
        "<input type=radio name=r class=yes><progress class=yes></progress><progress value=1>",
    );
}

#[test]
fn constraints_are_checked() {
    assert_finds(
        ":invalid",
        "<form class=yes><fieldset class=yes><input required class=yes></fieldset></form>
        <form><input required readonly><input required disabled><input required value=a></form>
        <input type=email value=a class=yes><input type=email value=a@b.c><input type=email>
        <input type=url value=a.b class=yes><input type=url value=https://a.b>
        <input type=number min=1 value=0 class=yes><input type=number min=0 step=.1 value=.3>
        <input type=number min=0 value=.5 class=yes>
        <input type=date max=2020-01-01 value=2020-01-02 class=yes>
        <input type=checkbox required value=a class=yes>
        <input type=radio name=r required class=yes><input type=radio name=r class=yes>
        <select required class=yes><option value=''>Choose<option>A</select>
        <select required><option>A</select>",
    );
}

#[test]
fn the_first_autofocus_that_can_be_seen_has_the_focus() {
    assert_finds(
        ":focus",
        "<p autofocus></p><div hidden><input autofocus></div><input autofocus disabled>
        <details><input autofocus></details><input autofocus class=yes><input autofocus>",
    );
}
