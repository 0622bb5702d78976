//! Bindings for wit/app.wit, written out so that the example builds without any crate.
//! A real app gets the same functions from `wit_bindgen::generate!`.

/// Room for the largest result: a tag, then a status and two lists.
type Area = [usize; 6];

/// Calls an import whose last argument is where it leaves its result.
fn call(import: impl FnOnce(*mut Area)) -> Area {
    let mut area = Area::default();
    import(&mut area);
    area
}

/// Takes over a list that the host has allocated.
fn bytes(list: &[usize]) -> Vec<u8> {
    unsafe { Vec::from_raw_parts(list[0] as *mut u8, list[1], list[1]) }
}

fn string(list: &[usize]) -> String {
    String::from_utf8_lossy(&bytes(list)).into_owned()
}

fn result<T>(area: Area, value: impl FnOnce(&[usize]) -> T) -> Result<T, String> {
    match area[0] as u8 {
        0 => Ok(value(&area[1..])),
        _ => Err(string(&area[1..])),
    }
}

pub mod app {
    pub mod notify {
        #[link(wasm_import_module = "weft:app/notify@0.1.0")]
        extern "C" {
            #[link_name = "ready"]
            fn host_ready();
        }

        pub fn ready() {
            unsafe { host_ready() }
        }
    }

    pub mod ipc {
        use crate::weft::{call, result, Area};

        #[link(wasm_import_module = "weft:app/ipc@0.1.0")]
        extern "C" {
            #[link_name = "send"]
            fn host_send(text: *const u8, length: usize, out: *mut Area);
            #[link_name = "recv"]
            fn host_recv(out: *mut Area);
        }

        pub fn send(text: &str) -> Result<(), String> {
            result(call(|out| unsafe { host_send(text.as_ptr(), text.len(), out) }), |_| ())
        }

        pub fn recv() -> Option<String> {
            // An option's value lies where a result's error does, under the same tag.
            result(call(|out| unsafe { host_recv(out) }), |_| ()).err()
        }
    }

    pub mod fetch {
        use crate::weft::{bytes, call, result, string, Area};

        pub struct Response {
            pub status: u16,
            pub content_type: String,
            pub body: Vec<u8>,
        }

        #[link(wasm_import_module = "weft:app/fetch@0.1.0")]
        extern "C" {
            #[link_name = "fetch"]
            fn host_fetch(
                url: *const u8, url_length: usize, method: *const u8, method_length: usize,
                headers: *const [usize; 4], header_count: usize,
                has_body: u32, body: *const u8, body_length: usize, out: *mut Area,
            );
        }

        pub fn fetch(url: &str, method: &str, headers: &[(&str, &str)], body: Option<&[u8]>) -> Result<Response, String> {
            let flatten = |(name, value): &(&str, &str)| [name.as_ptr() as usize, name.len(), value.as_ptr() as usize, value.len()];
            let headers: Vec<_> = headers.iter().map(flatten).collect();
            let content = body.unwrap_or_default();
            let area = call(|out| unsafe {
                host_fetch(
                    url.as_ptr(), url.len(), method.as_ptr(), method.len(), headers.as_ptr(), headers.len(),
                    body.is_some().into(), content.as_ptr(), content.len(), out,
                )
            });
            result(area, |fields| Response { status: fields[0] as u16, content_type: string(&fields[1..]), body: bytes(&fields[3..]) })
        }
    }

    pub mod notifications {
        use crate::weft::{call, result, Area};

        #[link(wasm_import_module = "weft:app/notifications@0.1.0")]
        extern "C" {
            #[link_name = "notify"]
            fn host_notify(
                title: *const u8, title_length: usize, body: *const u8, body_length: usize,
                has_icon: u32, icon: *const u8, icon_length: usize, out: *mut Area,
            );
        }

        pub fn notify(title: &str, body: &str, icon: Option<&str>) -> Result<(), String> {
            let name = icon.unwrap_or_default();
            let area = call(|out| unsafe {
                host_notify(title.as_ptr(), title.len(), body.as_ptr(), body.len(), icon.is_some().into(), name.as_ptr(), name.len(), out)
            });
            result(area, |_| ())
        }
    }

    pub mod clipboard {
        use crate::weft::{call, result, string, Area};

        #[link(wasm_import_module = "weft:app/clipboard@0.1.0")]
        extern "C" {
            #[link_name = "read"]
            fn host_read(out: *mut Area);
            #[link_name = "write"]
            fn host_write(text: *const u8, length: usize, out: *mut Area);
        }

        pub fn read() -> Result<String, String> {
            result(call(|out| unsafe { host_read(out) }), string)
        }

        pub fn write(text: &str) -> Result<(), String> {
            result(call(|out| unsafe { host_write(text.as_ptr(), text.len(), out) }), |_| ())
        }
    }
}
