//! A to-do list: type a task and press Enter, click one to tick it off.
use std::fs;
use std::io::{self, BufRead};

const FILE: &str = "/data/tasks.txt";

const WIDTH: u32 = 480;
const HEIGHT: u32 = 320;
const TITLE_BAR: u32 = 28;
const LIST_TOP: u32 = 72;
const ROW: u32 = 38;
const ROWS: usize = 5;

const NIGHT: u32 = 0x101624FF;
const CARD: u32 = 0x202A40FF;
const DIM: u32 = 0x90A0C0FF;
const WHITE: u32 = 0xF0F4FFFF;
const GREEN: u32 = 0x3FC878FF;

struct Task {
    done: bool,
    title: String,
}

fn load() -> Vec<Task> {
    let text = fs::read_to_string(FILE).unwrap_or_default();
    let lines = text.lines().filter_map(|line| line.split_once(' '));
    lines.map(|(mark, title)| Task { done: mark == "x", title: title.into() }).collect()
}

fn save(tasks: &[Task]) {
    let lines = tasks.iter().map(|task| format!("{} {}\n", if task.done { "x" } else { "-" }, task.title));
    match fs::write(FILE, lines.collect::<String>()) {
        Ok(()) => println!("saved {} tasks", tasks.len()),
        Err(error) => println!("cannot save: {error}"),
    }
}

fn card(x: u32, y: u32, width: u32, height: u32, colour: u32, radius: u32) {
    println!("VYOMA_DRAW:fill_rect_r:{x},{y},{width},{height},{colour:#010x},{radius}");
}

fn text(x: u32, y: u32, colour: u32, text: &str) {
    println!("VYOMA_DRAW:draw_text:{x},{y},{colour:#010x},m,{text}");
}

fn draw(tasks: &[Task], typed: &str) {
    let done = tasks.iter().filter(|task| task.done).count();
    println!("VYOMA_DRAW:fill_rect:0,0,{WIDTH},{HEIGHT},{NIGHT:#010x}");
    println!("VYOMA_DRAW:draw_glyph:16,40,{WHITE:#010x},26,bold,Tasks");
    text(WIDTH - 104, 26, DIM, &format!("{done} of {} done", tasks.len()));
    card(16, 54, WIDTH - 32, 6, CARD, 3);
    card(16, 54, (WIDTH - 32) * done as u32 / tasks.len().max(1) as u32, 6, GREEN, 3);

    for (task, y) in tasks.iter().take(ROWS).zip((LIST_TOP..).step_by(ROW as usize)) {
        card(16, y, WIDTH - 32, ROW - 6, CARD, 6);
        card(26, y + 8, 16, 16, if task.done { GREEN } else { NIGHT }, 8);
        text(54, y + 8, if task.done { DIM } else { WHITE }, &task.title);
    }

    println!("VYOMA_DRAW:rect_border:16,{},{},32,{DIM:#010x}", HEIGHT - 48, WIDTH - 32);
    text(26, HEIGHT - 40, WHITE, &format!("> {typed}_"));
    println!("VYOMA_DRAW:flush");
}

/// The row under a click, which is written "x,y:button" and measured from the window's corner.
fn row_at(click: &str) -> Option<usize> {
    let y: u32 = click.split([',', ':']).nth(1)?.parse().ok()?;
    Some((y.checked_sub(TITLE_BAR + LIST_TOP)? / ROW) as usize)
}

fn main() {
    let mut tasks = load();
    let mut typed = String::new();
    println!("@supervisor: raise tasks");
    draw(&tasks, &typed);

    for line in io::stdin().lock().lines().map_while(Result::ok) {
        if let Some(click) = line.strip_prefix("VYOMA_INPUT:mouse:click:") {
            if let Some(task) = row_at(click).and_then(|row| tasks.get_mut(row)) {
                task.done = !task.done;
                save(&tasks);
            }
        } else if line.is_empty() && !typed.is_empty() {
            tasks.push(Task { done: false, title: std::mem::take(&mut typed) });
            save(&tasks);
        } else if line == "\x7f" {
            typed.pop();
        } else if line.len() == 1 {
            typed.push_str(&line);
        } else {
            continue;
        }
        draw(&tasks, &typed);
    }
}
