// The manifest grants more than this needs: nothing reads the contacts, and no file is ever changed or deleted.
const FILE = "podcasts/latest.mp3";
const library = navigator.getDeviceStorage("music");

function download() {
  const request = new XMLHttpRequest({ mozSystem: true });
  request.open("GET", "https://podcasts.example.org/latest.mp3");
  request.responseType = "blob";
  request.onload = () => library.addNamed(request.response, FILE);
  request.send();
}

function play() {
  library.get(FILE).onsuccess = (event) => {
    const player = document.querySelector("audio");
    player.src = URL.createObjectURL(event.target.result);
    player.play();
  };
}

addEventListener("keydown", (event) => {
  if (event.key === "1") download();
  if (event.key === "2") play();
});
