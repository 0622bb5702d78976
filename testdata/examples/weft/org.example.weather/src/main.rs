//! Answers its page with a forecast. It calls every function of the weft:app interfaces.
mod weft;

use std::{fs, thread, time::Duration};
use weft::app::{clipboard, fetch, ipc, notifications, notify};

const LAST: &str = "/data/forecast.txt";

fn refresh(city: &str) -> Result<String, String> {
    let url = format!("https://weather.example.org/today?city={city}");
    let response = fetch::fetch(&url, "GET", &[("accept", "text/plain")], None)?;
    if response.status != 200 || response.content_type != "text/plain" {
        return Err(format!("the service answered {} with {}", response.status, response.content_type));
    }
    let forecast = format!("{city}: {}", String::from_utf8_lossy(&response.body));
    fs::write(LAST, &forecast).map_err(|error| format!("cannot save: {}", error.kind()))?;
    notifications::notify("Weather", &forecast, Some("weather-clear"))?;
    Ok(forecast)
}

fn last() -> Result<String, String> {
    fs::read_to_string(LAST).map_err(|error| format!("no forecast yet: {}", error.kind()))
}

fn main() {
    let mut city = String::from("Lisbon");
    notify::ready();
    loop {
        let Some(request) = ipc::recv() else {
            thread::sleep(Duration::from_millis(20));
            continue;
        };
        let answer = match request.as_str() {
            "paste" => clipboard::read().inspect(|text| city = text.trim().into()),
            "refresh" => refresh(&city),
            "copy" => last().and_then(|forecast| clipboard::write(&forecast)).map(|()| "copied".into()),
            _ => last(),
        };
        if let Err(error) = ipc::send(&answer.unwrap_or_else(|error| format!("error: {error}"))) {
            eprintln!("cannot answer: {error}");
        }
    }
}
