//! A carousel in a window. Drag to turn it, and hover to highlight a card.

mod carousel;

use std::num::NonZeroU32;
use std::rc::Rc;
use std::time::Instant;

use multiplane_raster::kurbo::{Point, Size};
use multiplane_raster::{Color, PixelRect, Renderer, Target};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

use carousel::Carousel;

const BACKGROUND: Color = Color::rgb8(16, 20, 36);

/// How far the ring turns as the pointer is dragged.
const DEGREES_PER_PIXEL: f64 = 0.25;

type Outcome = Result<(), Box<dyn std::error::Error>>;

struct App {
    carousel: Carousel,
    renderer: Renderer,
    surface: Option<softbuffer::Surface<Rc<Window>, Rc<Window>>>,
    pointer: Option<Point>,
    is_dragging: bool,
    outcome: Outcome,
}

fn to_softbuffer(rect: &PixelRect) -> Option<softbuffer::Rect> {
    Some(softbuffer::Rect {
        x: rect.x,
        y: rect.y,
        width: NonZeroU32::new(rect.width)?,
        height: NonZeroU32::new(rect.height)?,
    })
}

impl App {
    fn open(&mut self, events: &ActiveEventLoop) -> Outcome {
        let attributes = Window::default_attributes().with_inner_size(LogicalSize::new(800, 560));
        let window = Rc::new(events.create_window(attributes)?);
        let context = softbuffer::Context::new(window.clone())?;
        self.surface = Some(softbuffer::Surface::new(&context, window)?);
        Ok(())
    }

    fn draw(&mut self) -> Outcome {
        let Some(surface) = &mut self.surface else {
            return Ok(());
        };
        let window = surface.window().clone();
        let size = window.inner_size();
        let scale = window.scale_factor();
        let start = Instant::now();

        // A minimized window has no pixels.
        let Some(width) = NonZeroU32::new(size.width) else {
            return Ok(());
        };
        let Some(height) = NonZeroU32::new(size.height) else {
            return Ok(());
        };
        surface.resize(width, height)?;

        let view = Size::new(size.width.into(), size.height.into()) / scale;
        self.carousel.update(view, self.pointer)?;

        // The buffer's age tells the renderer which frame it holds, and so which tiles to skip.
        let mut buffer = surface.buffer_mut()?;
        let age = buffer.age().into();
        let target = Target::from_0rgb(&mut buffer, size.width, size.height)?;
        let mut target = target.scale(scale).background(BACKGROUND).age(age);
        let frame = self.renderer.render(&self.carousel.scene, &mut target)?;

        let milliseconds = start.elapsed().as_secs_f64() * 1000.0;
        window.set_title(&format!(
            "{milliseconds:.2} ms, {} of {} tiles",
            frame.tiles_drawn, frame.tiles
        ));

        if frame.damage.is_empty() {
            // The window system asked for this frame, and may have lost any of it.
            buffer.present()?;
        } else {
            let damage: Vec<_> = frame.damage.iter().filter_map(to_softbuffer).collect();
            buffer.present_with_damage(&damage)?;
        }
        Ok(())
    }

    fn move_pointer(&mut self, to: Point) {
        if self.is_dragging
            && let Some(from) = self.pointer
        {
            self.carousel.degrees += (to.x - from.x) * DEGREES_PER_PIXEL;
        }
        self.pointer = Some(to);
    }

    fn stop_on_error(&mut self, outcome: Outcome, events: &ActiveEventLoop) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let outcome = self.open(events);
        self.stop_on_error(outcome, events);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(surface) = &self.surface else {
            return;
        };
        let window = surface.window().clone();

        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::RedrawRequested => {
                let outcome = self.draw();
                self.stop_on_error(outcome, events);
            }
            WindowEvent::MouseInput { state, .. } => self.is_dragging = state.is_pressed(),
            WindowEvent::CursorMoved { position, .. } => {
                let position = position.to_logical(window.scale_factor());
                self.move_pointer(Point::new(position.x, position.y));
                window.request_redraw();
            }
            WindowEvent::CursorLeft { .. } => {
                self.pointer = None;
                window.request_redraw();
            }
            _ => {}
        }
    }
}

fn main() -> Outcome {
    let mut app = App {
        carousel: Carousel::new()?,
        renderer: Renderer::new(),
        surface: None,
        pointer: None,
        is_dragging: false,
        outcome: Ok(()),
    };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}
