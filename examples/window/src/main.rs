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
    let (width, height) = (NonZeroU32::new(rect.width)?, NonZeroU32::new(rect.height)?);
    Some(softbuffer::Rect {
        x: rect.x,
        y: rect.y,
        width,
        height,
    })
}

impl App {
    fn open(&mut self, events: &ActiveEventLoop) -> Outcome {
        let attributes = Window::default_attributes().with_inner_size(LogicalSize::new(800, 560));
        let window = Rc::new(events.create_window(attributes)?);
        self.surface = Some(softbuffer::Surface::new(
            &softbuffer::Context::new(window.clone())?,
            window,
        )?);
        Ok(())
    }

    fn draw(&mut self) -> Outcome {
        let Some(surface) = &mut self.surface else {
            return Ok(());
        };
        let window = surface.window().clone();
        let (size, scale, start) = (window.inner_size(), window.scale_factor(), Instant::now());
        let Some((width, height)) = NonZeroU32::new(size.width).zip(NonZeroU32::new(size.height))
        else {
            return Ok(());
        };
        surface.resize(width, height)?;
        self.carousel.update(
            Size::new(size.width.into(), size.height.into()) / scale,
            self.pointer,
        )?;

        let mut buffer = surface.buffer_mut()?;
        let age = buffer.age().into();
        let target = Target::from_0rgb(&mut buffer, size.width, size.height)?;
        let mut target = target
            .scale(scale)
            .background(Color::rgb8(16, 20, 36))
            .age(age);
        let frame = self.renderer.render(&self.carousel.scene, &mut target)?;
        let time = start.elapsed().as_secs_f64() * 1000.0;
        window.set_title(&format!(
            "{time:.2} ms, {} of {} tiles",
            frame.tiles_drawn, frame.tiles
        ));
        // With no damage of ours, the window system asked for this frame, and may have lost any of it.
        if frame.damage.is_empty() {
            return Ok(buffer.present()?);
        }
        Ok(buffer.present_with_damage(&Vec::from_iter(
            frame.damage.iter().filter_map(to_softbuffer),
        ))?)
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
        let Some(window) = self
            .surface
            .as_ref()
            .map(|surface| surface.window().clone())
        else {
            return;
        };
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::RedrawRequested => {
                let outcome = self.draw();
                self.stop_on_error(outcome, events);
            }
            WindowEvent::MouseInput { state, .. } => self.is_dragging = state.is_pressed(),
            WindowEvent::CursorMoved { position, .. } => {
                let position = position.to_logical(window.scale_factor());
                let last = self.pointer.replace(Point::new(position.x, position.y));
                if let Some(last) = last.filter(|_| self.is_dragging) {
                    self.carousel.degrees += (position.x - last.x) / 4.0;
                }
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
