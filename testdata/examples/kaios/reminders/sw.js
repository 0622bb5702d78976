self.addEventListener("systemmessage", (event) => {
  event.waitUntil(self.registration.showNotification(event.data.json().data.text));
});
