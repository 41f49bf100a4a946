use std::process::Stdio;

use crate::{Folder, decode};

/// One element only moves, and the other needs layout and paint at each instant.
fn films() -> Folder {
    let page = |frames| {
        format!(
            "<!DOCTYPE html><style>@keyframes a {{ to {{ {frames} }} }}
             p {{ width: 60px; background: linear-gradient(gold, teal); animation: a .75s linear }}</style><p>Frames"
        )
    };
    Folder::with(&[
        (
            "a.html",
            &page("transform: perspective(90px) rotateY(70deg); opacity: .5"),
        ),
        ("b.html", &page("width: 30px; color: red; rotate: 20deg")),
    ])
}

#[test]
fn frame_k_is_the_picture_at_k_over_fps() {
    let folder = films();
    for scene in ["a.html", "b.html"] {
        let stream = folder
            .run(&format!(
                "animate {scene} --size 90x60 --duration 1 --fps 6 --format rgba -o -"
            ))
            .ends(0)
            .bytes;
        let frames: Vec<_> = stream.chunks(90 * 60 * 4).collect();
        assert!(frames.len() == 6 && frames[1] != frames[2]);
        for (frame, index) in frames.into_iter().zip(0..) {
            let still = folder.render(&format!(
                "{scene} --size 90x60 --time {}",
                f64::from(index) / 6.0
            ));
            assert!(frame == still.rgba(), "{scene}, frame {index}");
        }
    }
}

#[test]
fn each_format_holds_every_frame() {
    let folder = films();
    for output in ["a.png", "a.gif", "frames --format png"] {
        folder
            .run(&format!(
                "animate a.html --size 90x60 --duration 0.5 --fps 10 -o {output}"
            ))
            .ends(0);
    }
    let apng = png::Decoder::new(std::io::Cursor::new(folder.read("a.png")))
        .read_info()
        .unwrap();
    assert_eq!(apng.info().animation_control.unwrap().num_frames, 5);
    let gif = gif::Decoder::new(std::io::Cursor::new(folder.read("a.gif"))).unwrap();
    assert_eq!(
        gif.into_iter()
            .map(|frame| frame.unwrap().delay)
            .collect::<Vec<_>>(),
        [10; 5]
    );
    assert!(
        decode(&folder.read("frames/frame-0004.png"))
            == folder.render("a.html --size 90x60 --time 0.4")
    );
}

#[test]
fn too_few_or_too_many_frames_are_refused() {
    films()
        .run("animate a.html -o a.png --duration 0")
        .refuses("frames");
    films()
        .run("animate a.html -o a.png --duration 1e9")
        .refuses("frames");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = films();
    let mut command = folder.command("animate a.html --duration 1000 --format rgba -o -");
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
