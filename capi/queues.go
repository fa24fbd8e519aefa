package main

// #include "eib.h"
import "C"

import "github.com/legacylock/legacylock/cicsenq"

type queueState struct {
	queues *cicsenq.Queues
}

var (
	reportWriteQ  = eibReporter(C.LL_FN_WRITEQ)
	reportReadQ   = eibReporter(C.LL_FN_READQ)
	reportDeleteQ = eibReporter(C.LL_FN_DELETEQ)
)

// beginQueue is begin for a command whose second parameter is a queue's name,
// which it leaves in c.subject.
func (c *caller) beginQueue() (*cicsenq.Queues, error) {
	if c.subject = c.id(1, "queue", cicsenq.MaxQueueName); len(c.subject) == 0 {
		// All blanks is a name like any other, unlike a C string that is empty.
		c.subject = c.arg(1).upTo(1)
	}
	t, err := c.beginCICS()
	if err == nil && c.queues.queues == nil {
		c.queues.queues, err = cicsenq.OpenQueues(t)
	}
	return c.queues.queues, err
}

//export llWriteQ
func llWriteQ(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		data, length := c.available(2, "data", cicsenq.MaxItem), c.number(3, "length", halfword)
		rewrite, item := c.flag(5, "rewrite"), 0
		if rewrite {
			item = int(c.number(4, "item", halfword))
		} else {
			c.checkResult(4, "item", halfword)
		}
		queues, err := c.beginQueue()
		if err == nil {
			err = cicsenq.CheckItemLength(length, len(data))
		}
		if err != nil {
			return err
		}
		if rewrite {
			return queues.Rewrite(c.subject, data[:length], item)
		}
		if item, err = queues.Write(c.subject, data[:length]); err == nil {
			c.setNumber(4, halfword, int64(item))
		}
		return err
	}, reportWriteQ)
}

//export llReadQ
func llReadQ(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		// The buffer's own size counts where it is less than the length.
		buffer := c.buffer(2, "data", len(c.available(2, "data", cicsenq.MaxItem)))
		length, number := c.number(3, "length", halfword), c.numberOr(4, "item", halfword, 0)
		c.checkResult(5, "numitems", halfword)
		queues, err := c.beginQueue()
		if err == nil {
			err = cicsenq.CheckBufferLength(length)
		}
		if err != nil {
			return err
		}
		item, err := queues.Read(c.subject, buffer[:min(int(length), len(buffer))], int(number), !c.given(4))
		if item.Size > 0 {
			c.setNumber(3, halfword, int64(item.Size))
			c.setNumber(5, halfword, int64(item.Of))
		}
		return err
	}, reportReadQ)
}

//export llDeleteQ
func llDeleteQ(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		queues, err := c.beginQueue()
		if err != nil {
			return err
		}
		return queues.Delete(c.subject)
	}, reportDeleteQ)
}
