// Package driver plays the editor's end of the protocol, for tests and benchmarks.
//
// It shares no code with the server, so a slip on one side cannot hide behind the other,
// and it leaves messages as raw JSON, where null and [] differ.
package driver

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/textproto"
	"net/url"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// Patience is how long a wait may take before the server counts as hung.
const Patience = time.Minute

// An Object is a JSON object to send.
type Object = map[string]any

// A Message is anything that a server sends.
type Message struct {
	ID     json.RawMessage
	Method string
	Params json.RawMessage
	Result json.RawMessage
	Error  *Error
	// Arrived is when the last byte was read, before any decoding.
	Arrived time.Time `json:"-"`
}

// An Error is the failure of a request.
type Error struct {
	Code    int
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("%s (%d)", e.Message, e.Code) }

// A Listener gets, in order, each message but the replies to calls. For a request it returns the result.
type Listener func(*Message) (result any)

// Silence is the result that leaves a request unanswered.
type Silence struct{}

// A Client talks to one server. It is safe for concurrent use.
type Client struct {
	// Ended is closed when the server's output has ended.
	Ended chan struct{}
	fault error // why it ended

	writing sync.Mutex
	input   io.WriteCloser
	lastID  atomic.Int64
	pending sync.Map // of *Call, by the id's JSON
}

// Start runs a server and connects to it. The caller waits for the command after Ended.
func Start(server *exec.Cmd, listen Listener) (*Client, error) {
	input, err := server.StdinPipe()
	if err != nil {
		return nil, err
	}
	output, err := server.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := server.Start(); err != nil {
		return nil, err
	}
	return Connect(input, output, listen), nil
}

// Connect talks to a server through its input and output.
func Connect(input io.WriteCloser, output io.Reader, listen Listener) *Client {
	c := &Client{Ended: make(chan struct{}), input: input}
	go func() {
		defer close(c.Ended)
		frames := textproto.NewReader(bufio.NewReaderSize(output, 64<<10))
		for c.fault == nil {
			c.fault = c.receive(frames, listen)
		}
	}()
	return c
}

func (c *Client) receive(frames *textproto.Reader, listen Listener) error {
	header, err := frames.ReadMIMEHeader()
	if err != nil {
		return err
	}
	size, err := strconv.Atoi(header.Get("Content-Length"))
	if err != nil {
		return err
	}
	body := make([]byte, size)
	if _, err := io.ReadFull(frames.R, body); err != nil {
		return err
	}
	message := &Message{Arrived: time.Now()}
	if err := json.Unmarshal(body, message); err != nil {
		return err
	}
	if message.Method == "" {
		if call, waits := c.pending.LoadAndDelete(string(message.ID)); waits {
			call.(*Call).reply <- message
			return nil
		}
	}
	if result := listen(message); message.Method != "" && message.ID != nil && result != (Silence{}) {
		// The server may be blocked on writing to us, so reading goes on meanwhile.
		go c.Write(Frame(Object{"id": message.ID, "result": result}))
	}
	return nil
}

// Fault returns, once Ended is closed, what was wrong with the server's output, if anything.
func (c *Client) Fault() error {
	if errors.Is(c.fault, io.EOF) {
		return nil
	}
	return c.fault
}

// Frame encodes a message and puts its header before it.
func Frame(message Object) []byte {
	message["jsonrpc"] = "2.0"
	body, err := json.Marshal(message)
	if err != nil {
		panic(err)
	}
	return FrameText(string(body))
}

// FrameText puts a header before any text.
func FrameText(body string) []byte {
	return fmt.Appendf(nil, "Content-Length: %d\r\n\r\n%s", len(body), body)
}

// Write sends bytes as they are. A server that no longer reads shows in the next wait.
func (c *Client) Write(data []byte) {
	c.writing.Lock()
	defer c.writing.Unlock()
	_, _ = c.input.Write(data)
}

// CloseInput ends the server's input, as the death of an editor does.
func (c *Client) CloseInput() { _ = c.input.Close() }

// Notification is the frame of a notification.
func Notification(method string, params any) []byte {
	if params == nil {
		return Frame(Object{"method": method})
	}
	return Frame(Object{"method": method, "params": params})
}

// Notify sends a notification.
func (c *Client) Notify(method string, params any) { c.Write(Notification(method, params)) }

// A Call is a request and its coming reply.
type Call struct {
	ID     int64
	Method string
	Frame  []byte

	client *Client
	reply  chan *Message
}

// Prepare encodes a request, whose frame the caller then writes.
func (c *Client) Prepare(method string, params any) *Call {
	call := &Call{ID: c.lastID.Add(1), Method: method, client: c, reply: make(chan *Message, 1)}
	message := Object{"id": call.ID, "method": method}
	if params != nil {
		message["params"] = params
	}
	call.Frame = Frame(message)
	c.pending.Store(strconv.FormatInt(call.ID, 10), call)
	return call
}

// Send sends a request without waiting for its reply.
func (c *Client) Send(method string, params any) *Call {
	call := c.Prepare(method, params)
	c.Write(call.Frame)
	return call
}

// Wait returns the reply. The error is an [*Error] if the server sent one.
func (call *Call) Wait() (*Message, error) {
	var reply *Message
	select {
	case reply = <-call.reply:
	case <-time.After(Patience):
		return nil, fmt.Errorf("no reply to %s", call.Method)
	case <-call.client.Ended:
		if len(call.reply) == 0 {
			return nil, fmt.Errorf("the server's output ended before the reply to %s: %w", call.Method, call.client.fault)
		}
		reply = <-call.reply
	}
	if reply.Error != nil {
		return reply, reply.Error
	}
	return reply, nil
}

// URI returns the URI of an absolute path.
func URI(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}
