chrome.tabs.query({}, (tabs) => console.log(tabs.length));
