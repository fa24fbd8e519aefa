-- What terminals keep. A task waits for a terminal's lock as for one of its own,
-- and then hands it over, so a kill leaves the terminal the new lock or the old.

-- Whether a terminal has been without a task for its timeout. A crash of the server
-- forgets when tasks were last seen, so the time then runs from the first use after it.
create function timed_out(_terminal bigint) returns boolean language plpgsql as $$
declare
    t terminals;
begin
    select * into t from terminals where terminal = _terminal and timeout is not null;
    if not found then
        return false;
    end if;
    return (
        select not coalesce(bool_or(alive(id)), false)
            and clock_timestamp() - greatest(t.seen, max(seen_until), coalesce((select since from totals), now())) >= t.timeout
        from tasks where terminal = _terminal and terminal <> 0);
end $$;

create function note_seen(_terminal bigint, _at timestamptz) returns void language plpgsql as $$
begin
    update terminals set seen = _at where terminal = _terminal and timeout is not null and seen < _at;
end $$;

-- Frees one id, or all if _id is empty, and reports whether there was any. The terminal is latched.
create function drop_keeps(_terminal bigint, _id bytea) returns boolean language plpgsql as $$
declare
    hashes int[];
begin
    if _id = '' then
        hashes := array(select hash from keeps where terminal = _terminal);
        perform latch_resources(hashes);
        delete from keeps where terminal = _terminal;
    else
        hashes := array(select hash from keeps where terminal = _terminal and id = _id);
        perform latch_resources(hashes);
        delete from keeps where terminal = _terminal and id = _id;
    end if;
    delete from terminals where terminal = _terminal and not exists (select from keeps where terminal = _terminal);
    perform settle_all(hashes);
    return hashes <> '{}';
end $$;

create function expire(_terminal bigint) returns boolean language plpgsql as $$
begin
    perform latch(terminal_latch(_terminal));
    if timed_out(_terminal) then
        return drop_keeps(_terminal, '');
    end if;
    return false;
end $$;

create function leave_terminal(_task bigint) returns void language plpgsql as $$
declare
    _terminal bigint := (select terminal from tasks where id = _task);
begin
    if vouch(_task) and _terminal <> 0 then
        perform latch(terminal_latch(_terminal));
        perform note_seen(_terminal, clock_timestamp());
        update tasks set terminal = 0 where id = _task;
    end if;
end $$;

create function span(microseconds bigint) returns interval language sql immutable
    return microseconds * interval '1 microsecond';

-- Returns the timeout that the terminal has stored, in microseconds.
create function join_terminal(_task bigint, _terminal bigint, _promise bigint) returns bigint language plpgsql as $$
begin
    -- The task comes too late for locks whose time has already run out.
    perform vouch(_task), expire(_terminal);
    update tasks set terminal = _terminal, seen_until = clock_timestamp() + span(_promise) where id = _task;
    return (select extract(epoch from timeout) * 1000000 from terminals where terminal = _terminal);
end $$;

-- Latches the task's terminal, and stores the timeout with it.
create function at_terminal(_task bigint, _terminal bigint, _timeout bigint) returns void language plpgsql as $$
begin
    perform vouch(_task), latch(terminal_latch(_terminal));
    update terminals set timeout = span(_timeout) where terminal = _terminal and timeout is distinct from span(_timeout);
end $$;

-- Gives the terminal the lock that the task has borrowed, or a monitor if _mode is 0.
create function keep(
    _task bigint, _terminal bigint, _timeout bigint, _id bytea,
    _borrowed bigint, _hash int, _resource bytea, _label bytea, _mode int, _tag int
) returns void language plpgsql as $$
declare
    hashes int[];
begin
    perform at_terminal(_task, _terminal, _timeout);
    insert into terminals values (_terminal, span(_timeout), clock_timestamp()) on conflict do nothing;
    hashes := _hash || array(select hash from keeps where terminal = _terminal and id = _id);
    perform latch_resources(hashes);
    delete from keeps where terminal = _terminal and id = _id;
    insert into keeps values (_terminal, now(), _hash, _mode, 0, _tag, _mode = 0, _id, _resource, _label);
    delete from holds where hash = _hash and task = _task and ref = _borrowed;
    perform settle_all(hashes);
end $$;

create function kept(_task bigint, _terminal bigint, _timeout bigint, _id bytea) returns setof keeps language plpgsql as $$
begin
    perform at_terminal(_task, _terminal, _timeout);
    return query select * from keeps where terminal = _terminal and id = _id;
end $$;

-- Adds the borrowed lock's mode to the id's. It returns nothing if the id no longer names that resource.
create function upgrade(
    _task bigint, _terminal bigint, _timeout bigint, _id bytea, _borrowed bigint, _resource bytea, _mode int
) returns setof keeps language plpgsql as $$
begin
    perform at_terminal(_task, _terminal, _timeout);
    perform latch(resource_latch(hash_of(_borrowed)));
    return query
        update keeps set mode = covering(mode, _mode) where terminal = _terminal and id = _id and resource = _resource returning *;
    delete from holds where hash = hash_of(_borrowed) and task = _task and ref = _borrowed;
    perform settle(hash_of(_borrowed));
end $$;

create function drop_own(_task bigint, _terminal bigint, _timeout bigint, _id bytea) returns boolean language plpgsql as $$
begin
    perform at_terminal(_task, _terminal, _timeout);
    return drop_keeps(_terminal, _id);
end $$;
