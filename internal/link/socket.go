package link

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/nofork"
)

// socket is a net.Conn that blocks its own thread. The callers are the host's
// threads, which Go's poller could only wake by way of another thread.
type socket struct {
	fd     int
	remote net.Addr
	// patience bounds each wait for the server. It is not a deadline, so a
	// process that was stopped for an hour goes on where it was.
	patience atomic.Int64

	mu     sync.RWMutex // read-locked while fd is in use
	handle *nofork.Descriptor
}

// forever is a patience that only the keepalives end.
const forever = 100 * 365 * 24 * time.Hour

func dial(ctx context.Context, network, address string, limits limits) (*socket, error) {
	s := &socket{}
	family, to := unix.AF_UNIX, unix.Sockaddr(&unix.SockaddrUnix{Name: address})
	if s.remote = (&net.UnixAddr{Net: network, Name: address}); network != "unix" {
		at, err := netip.ParseAddrPort(address)
		if err != nil {
			return nil, err
		}
		s.remote = net.TCPAddrFromAddrPort(at)
		family, to = sockaddrOf(at)
	}
	// A session lasts as long as any process has its socket open.
	handle, err := nofork.Open(func() (int, error) {
		return unix.Socket(family, unix.SOCK_STREAM|unix.SOCK_CLOEXEC|unix.SOCK_NONBLOCK, 0)
	})
	if err != nil {
		return nil, os.NewSyscallError("socket", err)
	}
	s.handle, s.fd = handle, handle.FD
	deadline, _ := ctx.Deadline()
	_ = s.SetDeadline(deadline)
	if err = s.connect(to); err == nil && family != unix.AF_UNIX {
		err = s.tune(limits)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func sockaddrOf(at netip.AddrPort) (family int, _ unix.Sockaddr) {
	if ip := at.Addr().Unmap(); ip.Is4() {
		return unix.AF_INET, &unix.SockaddrInet4{Port: int(at.Port()), Addr: ip.As4()}
	}
	to := &unix.SockaddrInet6{Port: int(at.Port()), Addr: at.Addr().As16()}
	if zone, err := net.InterfaceByName(at.Addr().Zone()); err == nil {
		to.ZoneId = uint32(zone.Index)
	}
	return unix.AF_INET6, to
}

func (s *socket) connect(to unix.Sockaddr) error {
	if err := unix.Connect(s.fd, to); !errors.Is(err, unix.EINPROGRESS) {
		return err
	}
	if err := s.await(unix.POLLOUT); err != nil {
		return err
	}
	code, err := unix.GetsockoptInt(s.fd, unix.SOL_SOCKET, unix.SO_ERROR)
	if err == nil && code != 0 {
		return unix.Errno(code)
	}
	return err
}

func (s *socket) tune(limits limits) error {
	return errors.Join(
		unix.SetsockoptInt(s.fd, unix.IPPROTO_TCP, unix.TCP_NODELAY, 1),
		unix.SetsockoptInt(s.fd, unix.SOL_SOCKET, unix.SO_KEEPALIVE, 1),
		unix.SetsockoptInt(s.fd, unix.IPPROTO_TCP, unix.TCP_KEEPIDLE, int(limits.probe.Seconds())),
		unix.SetsockoptInt(s.fd, unix.IPPROTO_TCP, unix.TCP_KEEPINTVL, int(limits.probe.Seconds())),
		unix.SetsockoptInt(s.fd, unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(limits.client.Milliseconds())),
	)
}

// await returns when the socket is ready or has failed. It looks at least once.
func (s *socket) await(event int16) error {
	patience, start := time.Duration(s.patience.Load()), time.Now()
	for left := patience; ; left = patience - time.Since(start) {
		fds := [1]unix.PollFd{{Fd: int32(s.fd), Events: event}}
		limit := unix.NsecToTimespec(int64(max(left, 0)))
		switch ready, err := unix.Ppoll(fds[:], &limit, nil); {
		case errors.Is(err, unix.EINTR):
		case err == nil && ready == 0:
			return os.ErrDeadlineExceeded
		default:
			return err
		}
	}
}

var errTaken = errors.New("the program closed the connection's descriptor")

// verify must come before a Read that is not for the answer to a Write.
func (s *socket) verify() error {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.usable()
}

func (s *socket) usable() error {
	if s.handle == nil {
		return net.ErrClosed
	} else if !s.handle.Ours() {
		return errTaken
	}
	return nil
}

func (s *socket) Read(buffer []byte) (int, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.handle == nil {
		return 0, net.ErrClosed
	}
	for {
		if err := s.await(unix.POLLIN); err != nil {
			return 0, err
		}
		switch n, _, err := unix.Recvfrom(s.fd, buffer, unix.MSG_DONTWAIT); {
		case errors.Is(err, unix.EAGAIN):
		case err != nil:
			return 0, err
		case n == 0:
			return 0, io.EOF
		default:
			return n, nil
		}
	}
}

func (s *socket) Write(data []byte) (sent int, err error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	for err = s.usable(); sent < len(data) && err == nil; {
		var n int
		if n, err = unix.SendmsgN(s.fd, data[sent:], nil, nil, unix.MSG_NOSIGNAL|unix.MSG_DONTWAIT); errors.Is(err, unix.EAGAIN) {
			err = s.await(unix.POLLOUT)
		} else if err == nil {
			sent += n
		}
	}
	return sent, err
}

func (s *socket) Close() error {
	// Shutting it first wakes any thread that is using it.
	s.mu.RLock()
	if s.usable() == nil {
		_ = unix.Shutdown(s.fd, unix.SHUT_RDWR)
	}
	s.mu.RUnlock()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.handle != nil {
		s.handle.Close()
		s.handle = nil
	}
	return nil
}

func (s *socket) setPatience(patience time.Duration) { s.patience.Store(int64(patience)) }

// SetDeadline serves pgconn while it connects. It does not end a wait that has begun.
func (s *socket) SetDeadline(deadline time.Time) error {
	if deadline.IsZero() {
		s.setPatience(connectLimit)
	} else {
		s.setPatience(time.Until(deadline))
	}
	return nil
}

func (s *socket) SetReadDeadline(deadline time.Time) error  { return s.SetDeadline(deadline) }
func (s *socket) SetWriteDeadline(deadline time.Time) error { return s.SetDeadline(deadline) }
func (s *socket) LocalAddr() net.Addr                       { return &net.UnixAddr{} }
func (s *socket) RemoteAddr() net.Addr                      { return s.remote }
