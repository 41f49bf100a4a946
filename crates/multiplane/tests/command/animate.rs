use std::io::Cursor;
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
        let call = format!("animate {scene} --size 90x60 --duration 1 --fps 6 --format rgba -o -");
        let stream = folder.run(&call).ends(0).bytes;

        let frames: Vec<_> = stream.chunks(90 * 60 * 4).collect();
        assert_eq!(frames.len(), 6);
        assert!(frames[1] != frames[2]);

        for (index, frame) in (0..).zip(frames) {
            let time = f64::from(index) / 6.0;
            let still = folder.render(&format!("{scene} --size 90x60 --time {time}"));
            assert!(frame == still.rgba(), "{scene}, frame {index}");
        }
    }
}

/// What a player shows at each frame of an opaque APNG.
fn play_apng(file: Vec<u8>) -> Vec<Vec<u8>> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::ALPHA);
    let mut reader = decoder.read_info().unwrap();

    let stride = reader.info().width as usize * 4;
    let mut screen = vec![0; reader.output_buffer_size().unwrap()];
    let mut patch = screen.clone();
    let mut frames = Vec::new();

    for _ in 0..reader.info().animation_control.unwrap().num_frames {
        let output = reader.next_frame(&mut patch).unwrap();
        let control = reader.info().frame_control.unwrap();
        let corner = control.y_offset as usize * stride + control.x_offset as usize * 4;

        for (y, row) in patch[..output.buffer_size()]
            .chunks(output.line_size)
            .enumerate()
        {
            screen[corner + y * stride..][..row.len()].copy_from_slice(row);
        }
        frames.push(screen.clone());
    }
    reader.finish().unwrap();
    frames
}

#[test]
fn each_format_holds_every_frame() {
    let folder = films();
    for output in ["a.png", "a.gif", "frames --format png"] {
        let call = format!("animate a.html --size 90x60 --duration 0.5 --fps 10 -o {output}");
        folder.run(&call).ends(0);
    }

    let apng = play_apng(folder.read("a.png"));
    assert_eq!(apng.len(), 5);
    for (index, frame) in apng.iter().enumerate() {
        let numbered = decode(&folder.read(&format!("frames/frame-000{index}.png")));
        assert!(frame == numbered.rgba(), "frame {index}");
    }
    assert!(apng[4] == folder.render("a.html --size 90x60 --time 0.4").rgba());

    let gif = gif::Decoder::new(Cursor::new(folder.read("a.gif"))).unwrap();
    let delays: Vec<_> = gif.into_iter().map(|frame| frame.unwrap().delay).collect();
    assert_eq!(delays, [10; 5]);
}

#[test]
fn what_cannot_be_played_is_refused() {
    for (arguments, message) in [
        ("-o a.png --duration 0", "--duration"),
        ("-o a.png --duration 1e9", "frames"),
        ("-o a.png --duration 1 --time 0,1", "one --time"),
        ("-o a.gif --duration 1 --fps 60", "50 frames a second"),
    ] {
        films()
            .run(&format!("animate a.html {arguments}"))
            .refuses(message);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = films();
    for format in ["rgba", "apng", "gif", "png"] {
        let call = format!("animate a.html --size 90x60 --duration 1000 --format {format} -o -");
        let mut command = folder.command(&call);
        command.stdout(Stdio::piped()).stderr(Stdio::piped());

        let mut child = command.spawn().unwrap();
        drop(child.stdout.take());

        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(0), "{format}");
        assert_eq!(output.stderr, b"", "{format}");
    }
}
