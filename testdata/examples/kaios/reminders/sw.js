// KaiOS 3 asks the user about notifications, so they need no entry in the manifest.
self.addEventListener("systemmessage", (event) => {
  event.waitUntil(self.registration.showNotification(event.data.json().data.text));
});
