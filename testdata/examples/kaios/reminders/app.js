const TEN_MINUTES = 10 * 60 * 1000;
const { alarmManager } = navigator.b2g;

document.querySelector("input").addEventListener("change", (event) => {
  alarmManager.add({ date: new Date(Date.now() + TEN_MINUTES), data: { text: event.target.value } });
});
