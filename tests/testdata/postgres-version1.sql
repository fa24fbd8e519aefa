SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA version1;
CREATE TYPE version1.blocker AS (
	task bigint,
	terminal bigint,
	queued boolean
);
CREATE TYPE version1.outcome AS (
	refusal integer,
	moved boolean,
	duplicate boolean,
	place bytea
);
CREATE TYPE version1.standing AS (
	state integer,
	suspect boolean,
	expired boolean,
	front boolean,
	queued boolean,
	task bigint,
	terminal bigint,
	program bytea,
	host bytea,
	pid integer
);
CREATE FUNCTION version1.acquire(_task bigint, _terminal bigint, _owner integer, _ref bigint, _replaces bigint, _hash integer, _resource bytea, _label bytea, _mode integer, _activity integer, _wait boolean) RETURNS version1.standing
    LANGUAGE plpgsql
    AS $$
declare
    latched boolean := vouch(_task) and latch(resource_latch(_hash));
begin
    -- Nobody waits for a resource that nobody holds.
    insert into holds select _task, _ref, now(), _hash, _owner, _mode, _resource, _label, true
    where not exists (select from holds where hash = _hash) and not exists (select from keeps where hash = _hash) and nextval('grants') > 0;
    if found then
        return null;
    end if;
    return contend((_task, _ref, now(), 9223372036854775807, _terminal, _hash, _owner, _mode, _activity, false, _resource, _label), _replaces, _wait);
end $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE UNLOGGED TABLE version1.tasks (
    id bigint NOT NULL,
    terminal bigint DEFAULT 0 NOT NULL,
    program bytea NOT NULL,
    host bytea NOT NULL,
    pid integer NOT NULL,
    seen_until timestamp with time zone,
    waited bigint DEFAULT 0 NOT NULL
)
WITH (fillfactor='50');
CREATE FUNCTION version1.space() RETURNS integer
    LANGUAGE sql STABLE
    RETURN (('version1.tasks'::regclass)::oid)::integer;
CREATE FUNCTION version1.life(task bigint) RETURNS bigint
    LANGUAGE sql STABLE
    RETURN (((version1.space())::bigint << 32) | (task & '4294967295'::bigint));
CREATE FUNCTION version1.is_mine(task bigint) RETURNS boolean
    LANGUAGE sql STABLE
    RETURN (NOT ((version1.life(task))::text IS DISTINCT FROM current_setting('legacylock.life'::text, true)));
CREATE FUNCTION version1.alive(task bigint) RETURNS boolean
    LANGUAGE sql
    RETURN CASE WHEN version1.is_mine(task) THEN true WHEN pg_try_advisory_lock_shared(version1.life(task)) THEN (NOT pg_advisory_unlock_shared(version1.life(task))) ELSE true END;
CREATE TABLE version1.files (
    id bigint NOT NULL,
    folded bytea NOT NULL,
    name bytea NOT NULL,
    record_size integer NOT NULL,
    is_binary boolean NOT NULL,
    record_limit bigint NOT NULL,
    keys bigint[] NOT NULL,
    records bigint DEFAULT 0 NOT NULL,
    arrivals bigint DEFAULT 0 NOT NULL
)
WITH (fillfactor='50');
CREATE FUNCTION version1.allows_duplicates(f version1.files, number integer) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    RETURN ((f).keys[((4 * number) + 4)] = 1);
CREATE FUNCTION version1.arrival_latch() RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN 256;
CREATE FUNCTION version1.arrive(INOUT f version1.files, _values bytea[], INOUT places bytea[], OUT refusal integer, OUT duplicate boolean) RETURNS record
    LANGUAGE plpgsql
    AS $$
begin
    refusal := 0;
    duplicate := false;
    for n in 1 .. cardinality(_values) loop
        continue when substr(places[n], 1, length(_values[n])) = _values[n];
        if allows_duplicates(f, n - 1) then
            duplicate := duplicate or n > 1 and has_value(f.id, n - 1, _values[n]);
            f.arrivals := f.arrivals + 1;
            places[n] := _values[n] || int8send(f.arrivals);
        elsif is_taken(f.id, n - 1, _values[n]) then
            refusal := n;
            return;
        else
            places[n] := _values[n];
        end if;
    end loop;
end $$;
CREATE FUNCTION version1.at_terminal(_task bigint, _terminal bigint, _timeout bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    perform vouch(_task), latch(terminal_latch(_terminal));
    update terminals set timeout = span(_timeout) where terminal = _terminal and timeout is distinct from span(_timeout);
end $$;
CREATE FUNCTION version1.begin_task(_program bytea, _host bytea, _pid integer) RETURNS bigint
    LANGUAGE plpgsql
    AS $$
declare
    _task bigint;
begin
    if current_setting('legacylock.life', true) <> '' then
        perform disown();
    end if;
    if not exists (select from totals) then
        insert into totals default values on conflict do nothing;
    end if;
    perform sweep();
    loop
        _task := nextval('task_ids');
        exit when pg_try_advisory_lock(life(_task));
    end loop;
    perform set_config('legacylock.life', life(_task)::text, false);
    insert into tasks (id, program, host, pid) values (_task, _program, _host, _pid);
    return _task;
end $$;
CREATE FUNCTION version1.is_among(mode integer, modes integer) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    RETURN ((modes & (1 << mode)) <> 0);
CREATE FUNCTION version1.keeps_out(mode integer) RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN ('{0,32,56,52,60,62}'::integer[])[(mode + 1)];
CREATE UNLOGGED TABLE version1.holds (
    task bigint NOT NULL,
    ref bigint NOT NULL,
    since timestamp with time zone NOT NULL,
    hash integer NOT NULL,
    owner integer NOT NULL,
    mode integer NOT NULL,
    resource bytea NOT NULL,
    label bytea NOT NULL,
    quiet boolean DEFAULT false NOT NULL
);
CREATE TABLE version1.keeps (
    terminal bigint NOT NULL,
    since timestamp with time zone NOT NULL,
    hash integer NOT NULL,
    mode integer NOT NULL,
    activity integer NOT NULL,
    tag integer NOT NULL,
    monitor boolean NOT NULL,
    id bytea NOT NULL,
    resource bytea NOT NULL,
    label bytea NOT NULL
);
CREATE VIEW version1.held AS
 SELECT holds.hash,
    holds.resource,
    holds.task,
    (0)::bigint AS terminal,
    holds.owner,
    holds.mode
   FROM version1.holds
UNION ALL
 SELECT keeps.hash,
    keeps.resource,
    0 AS task,
    keeps.terminal,
    0 AS owner,
    keeps.mode
   FROM version1.keeps;
CREATE UNLOGGED TABLE version1.waits (
    task bigint NOT NULL,
    ref bigint NOT NULL,
    since timestamp with time zone NOT NULL,
    ticket bigint NOT NULL,
    terminal bigint NOT NULL,
    hash integer NOT NULL,
    owner integer NOT NULL,
    mode integer NOT NULL,
    activity integer NOT NULL,
    cancelled boolean DEFAULT false NOT NULL,
    resource bytea NOT NULL,
    label bytea NOT NULL
);
CREATE FUNCTION version1.blocks(h version1.held, w version1.waits) RETURNS boolean
    LANGUAGE sql IMMUTABLE
    RETURN (version1.is_among((w).mode, version1.keeps_out((h).mode)) AND CASE WHEN ((h).task = 0) THEN ((h).terminal <> (w).terminal) ELSE (((h).task <> (w).task) OR ((h).owner <> (w).owner)) END);
CREATE FUNCTION version1.cancel_wait(_task bigint) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
declare
    w waits;
begin
    select * into w from waits where task = _task and alive(task);
    if found then
        perform latch(resource_latch(w.hash));
        update waits set cancelled = true where task = _task and ticket = w.ticket;
    end if;
    if not found then
        return false;
    end if;
    perform pg_notify(channel(_task), '');
    return true;
end $$;
CREATE TABLE version1.queues (
    id bigint NOT NULL,
    name bytea NOT NULL,
    items integer NOT NULL,
    cursor integer NOT NULL,
    recoverable boolean NOT NULL,
    unit bigint NOT NULL,
    settled integer NOT NULL,
    deleted boolean NOT NULL
)
WITH (fillfactor='50');
CREATE FUNCTION version1.change_queue(_task bigint, _name bytea, _verb integer, _item integer, _data bytea, _recoverable boolean, _unit bigint, OUT was version1.queues, OUT done boolean) RETURNS record
    LANGUAGE plpgsql
    AS $$
declare
    latched boolean := vouch(_task) and latch(queue_latch(_name));
    q queues;
begin
    select * into q from queues where name = _name;
    was := q;
    if not found then
        done := _verb = 0 and (_unit <> 0 or not _recoverable);
        if done then
            insert into queues values (default, _name, 1, 0, _recoverable, case when _recoverable then _unit else 0 end, 0, false) returning * into q;
            insert into items values (q.id, 1, _data);
        end if;
        return;
    end if;
    done := not q.deleted
        and (not q.recoverable or _unit <> 0 and q.unit in (0, _unit))
        and case _verb when 0 then q.items < 32767 when 1 then _item between 1 and q.items else true end;
    if not done then
        return;
    end if;
    if q.recoverable and q.unit = 0 then
        q.unit := _unit;
        q.settled := q.items;
    end if;
    if _verb = 0 then
        q.items := q.items + 1;
        insert into items values (q.id, q.items, _data);
    elsif _verb = 1 then
        update items set data = _data, original = case when q.unit <> 0 and item <= q.settled then coalesce(original, data) end
        where queue = q.id and item = _item;
    elsif q.recoverable then
        q.deleted := true;
    else
        delete from items where queue = q.id;
        delete from queues where name = _name;
        return;
    end if;
    update queues set items = q.items, unit = q.unit, settled = q.settled, deleted = q.deleted where name = _name and q <> was;
end $$;
CREATE FUNCTION version1.channel(task bigint) RETURNS text
    LANGUAGE sql STABLE
    RETURN ('legacylock_'::text || (version1.life(task))::text);
CREATE FUNCTION version1.clear_file(_task bigint, _file bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    perform vouch(_task);
    delete from records where file = _file;
    delete from alternates where file = _file;
    update files set records = 0 where id = _file;
end $$;
CREATE FUNCTION version1.contend(w version1.waits, _replaces bigint, _wait boolean) RETURNS version1.standing
    LANGUAGE plpgsql
    AS $$
declare
    b blocker;
    s standing;
begin
    -- Once this has waited for any release that is under way, no lock can go unnoticed.
    update holds set quiet = false where _wait and hash = w.hash and quiet;
    b := live_blocker(w);
    if b is null then
        perform grant_lock(w);
        delete from holds where _replaces <> 0 and hash = w.hash and task = w.task and ref = _replaces;
        return null;
    end if;
    if _wait and not (b.task = 0 and timed_out(b.terminal)) then
        -- Tickets commit in order, so the wait that closes a cycle sees all the others.
        perform latch(arrival_latch());
        w.ticket := nextval('tickets');
        insert into waits select w.*;
        execute format('listen %I', channel(w.task));
        return standing_behind(b, w, 1);
    end if;
    s := standing_behind(b, w, 2);
    s.expired := s.expired or _wait;
    return s;
end $$;
CREATE FUNCTION version1.counted(counter regclass) RETURNS bigint
    LANGUAGE sql
    RETURN COALESCE(pg_sequence_last_value(counter), (0)::bigint);
CREATE FUNCTION version1.covering(a integer, b integer) RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN (array_position('{0,32,56,52,60,62}'::integer[], (version1.keeps_out(a) | version1.keeps_out(b))) - 1);
CREATE FUNCTION version1.create_file(_task bigint, _replacing bigint, _folded bytea, _name bytea, _record_size integer, _is_binary boolean, _record_limit bigint, _keys bigint[]) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
begin
    perform vouch(_task);
    if _replacing is null then
        insert into files values (default, _folded, _name, _record_size, _is_binary, _record_limit, _keys) on conflict do nothing;
    else
        perform clear_file(_task, _replacing);
        update files set name = _name, record_size = _record_size, is_binary = _is_binary, record_limit = _record_limit, keys = _keys
        where id = _replacing;
    end if;
    return found;
end $$;
CREATE FUNCTION version1.delete_record(_task bigint, _file bigint, _place bytea) RETURNS version1.outcome
    LANGUAGE plpgsql
    AS $$
declare
    was bytea[];
begin
    delete from records where file = _file and place = _place and vouch(_task) returning places into was;
    if not found then
        return (-1, false, false, null::bytea);
    end if;
    for n in 1 .. cardinality(was) loop
        delete from alternates where file = _file and number = n and place = was[n];
    end loop;
    update files set records = records - 1 where id = _file and record_limit > 0;
    return (0, false, false, null::bytea);
end $$;
CREATE FUNCTION version1.disown() RETURNS boolean
    LANGUAGE plpgsql
    AS $$
begin
    raise 'the session is not the task''s' using errcode = 'LL001';
end $$;
CREATE FUNCTION version1.drop_any(_terminal bigint, _id bytea) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
begin
    if expire(_terminal) then
        return false;
    end if;
    return drop_keeps(_terminal, _id);
end $$;
CREATE FUNCTION version1.drop_keeps(_terminal bigint, _id bytea) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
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
CREATE FUNCTION version1.drop_own(_task bigint, _terminal bigint, _timeout bigint, _id bytea) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
begin
    perform at_terminal(_task, _terminal, _timeout);
    return drop_keeps(_terminal, _id);
end $$;
CREATE FUNCTION version1.end_task(_task bigint, _refs bigint[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
    _waited bigint;
begin
    perform leave_terminal(_task);
    perform release_many(_task, _refs);
    delete from tasks where id = _task returning waited into _waited;
    update totals set waited = waited + _waited where _waited > 0;
    perform set_config('legacylock.life', '', false);
end $$;
CREATE FUNCTION version1.expire(_terminal bigint) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
begin
    perform latch(terminal_latch(_terminal));
    if timed_out(_terminal) then
        return drop_keeps(_terminal, '');
    end if;
    return false;
end $$;
CREATE FUNCTION version1.file_fault(_file bigint) RETURNS text
    LANGUAGE sql STABLE
    AS $$
    with counts as (select count(*) as records from records where file = _file)
    select case
        when f.record_limit > 0 and f.records <> counts.records then 'its count of records is wrong'
        when (select count(*) from alternates where file = _file) <> counts.records * (cardinality(f.keys) / 4 - 1)
            or exists (
                select from records r, generate_series(1, cardinality(f.keys) / 4 - 1) n
                where r.file = _file
                    and r.place is distinct from (select record from alternates a where a.file = _file and a.number = n and a.place = r.places[n]))
            then 'an index does not match its records'
        when exists (
                select from records r, unnest(r.place || r.places) with ordinality p (place, n)
                where r.file = _file and allows_duplicates(f, n::int - 1) and substr(p.place, length(p.place) - 7) > int8send(f.arrivals))
            then 'its count of arrivals is wrong'
        end
    from files f, counts where f.id = _file
$$;
CREATE FUNCTION version1.first_blocker(w version1.waits) RETURNS version1.blocker
    LANGUAGE plpgsql
    AS $$
declare
    h held;
    ahead record;
    by_task int := 0;
    by_terminal int := 0;
    past_other_terminals boolean := false;
begin
    for h in select * from held where hash = w.hash and resource = w.resource loop
        if blocks(h, w) then
            return (h.task, h.terminal, false)::blocker;
        elsif h.task = w.task then
            by_task := by_task | keeps_out(h.mode);
        elsif h.task = 0 and h.terminal = w.terminal then
            by_terminal := by_terminal | keeps_out(h.mode);
        end if;
    end loop;
    for ahead in select task, terminal, mode from waits where hash = w.hash and ticket < w.ticket and resource = w.resource order by ticket loop
        exit when is_among(ahead.mode, by_task);
        if ahead.terminal <> w.terminal then
            past_other_terminals := past_other_terminals or is_among(ahead.mode, by_terminal);
            continue when past_other_terminals;
        end if;
        if is_among(w.mode, keeps_out(ahead.mode)) then
            return (ahead.task, ahead.terminal, true)::blocker;
        end if;
    end loop;
    return null;
end $$;
CREATE FUNCTION version1.grant_lock(w version1.waits) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
    counted bigint := nextval('grants');
begin
    insert into holds values (w.task, w.ref, now(), w.hash, w.owner, w.mode, w.resource, w.label);
    if w.activity <> 0 then
        perform mark_monitors(w.hash, w.resource, w.activity);
    end if;
end $$;
CREATE FUNCTION version1.has_value(_file bigint, _number integer, _value bytea) RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
begin
    return coalesce((
        select substr(place, 1, length(_value)) = _value from alternates
        where file = _file and number = _number and place >= _value order by place limit 1), false);
end $$;
CREATE FUNCTION version1.hash_of(ref bigint) RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN ((ref >> 32))::integer;
CREATE FUNCTION version1.insert_record(_task bigint, _file bigint, _values bytea[], _data bytea, _index integer) RETURNS version1.outcome
    LANGUAGE plpgsql
    AS $$
declare
    f files;
    a record;
begin
    select * into strict f from files where id = _file and vouch(_task);
    a := arrive(f, _values, '{}');
    if a.refusal <> 0 then
        return (a.refusal, false, false, null::bytea);
    elsif f.record_limit > 0 and f.records >= f.record_limit then
        return (-2, false, false, null::bytea);
    end if;
    insert into records values (_file, a.places[1], a.places[2:], _data);
    for n in 2 .. cardinality(_values) loop
        insert into alternates values (_file, n - 1, a.places[n], a.places[1]);
    end loop;
    if f.record_limit > 0 or (a.f).arrivals <> f.arrivals then
        perform save_counts(_file, f.records + (f.record_limit > 0)::int, (a.f).arrivals);
    end if;
    return (0, false, a.duplicate, a.places[_index + 1]);
end $$;
CREATE FUNCTION version1.is_gone(_task bigint, _terminal bigint) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
begin
    return case when _task = 0 then timed_out(_terminal) else not alive(_task) end;
end $$;
CREATE FUNCTION version1.is_taken(_file bigint, _number integer, _place bytea) RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
begin
    if _number = 0 then
        return exists (select from records where file = _file and place = _place);
    end if;
    return exists (select from alternates where file = _file and number = _number and place = _place);
end $$;
CREATE FUNCTION version1.join_terminal(_task bigint, _terminal bigint, _promise bigint) RETURNS bigint
    LANGUAGE plpgsql
    AS $$
begin
    -- The task comes too late for locks whose time has already run out.
    perform vouch(_task), expire(_terminal);
    update tasks set terminal = _terminal, seen_until = clock_timestamp() + span(_promise) where id = _task;
    return (select extract(epoch from timeout) * 1000000 from terminals where terminal = _terminal);
end $$;
CREATE FUNCTION version1.keep(_task bigint, _terminal bigint, _timeout bigint, _id bytea, _borrowed bigint, _hash integer, _resource bytea, _label bytea, _mode integer, _tag integer) RETURNS void
    LANGUAGE plpgsql
    AS $$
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
CREATE FUNCTION version1.kept(_task bigint, _terminal bigint, _timeout bigint, _id bytea) RETURNS SETOF version1.keeps
    LANGUAGE plpgsql
    AS $$
begin
    perform at_terminal(_task, _terminal, _timeout);
    return query select * from keeps where terminal = _terminal and id = _id;
end $$;
CREATE FUNCTION version1.latch(number integer) RETURNS boolean
    LANGUAGE sql
    RETURN (pg_advisory_xact_lock(version1.space(), number) IS NOT NULL);
CREATE FUNCTION version1.latch_resources(hashes integer[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
    number int;
    latched boolean;
begin
    for number in select distinct resource_latch(h) from unnest(hashes) h where h is not null order by 1 loop
        latched := latch(number);
    end loop;
end $$;
CREATE FUNCTION version1.leave_terminal(_task bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
    _terminal bigint := (select terminal from tasks where id = _task);
begin
    if vouch(_task) and _terminal <> 0 then
        perform latch(terminal_latch(_terminal));
        perform note_seen(_terminal, clock_timestamp());
        update tasks set terminal = 0 where id = _task;
    end if;
end $$;
CREATE FUNCTION version1.live_blocker(w version1.waits) RETURNS version1.blocker
    LANGUAGE plpgsql
    AS $$
declare
    b blocker;
begin
    loop
        b := first_blocker(w);
        if b is null or b.task = 0 or alive(b.task) then
            return b;
        end if;
        delete from holds where hash = w.hash and task = b.task;
        delete from waits where hash = w.hash and task = b.task;
        perform settle(w.hash);
        if exists (select from holds where hash = w.hash and task = w.task and ref = w.ref) then
            return null;
        end if;
    end loop;
end $$;
CREATE FUNCTION version1.load_records(_task bigint, _file bigint, _keys integer, _cells bytea[]) RETURNS bigint
    LANGUAGE plpgsql
    AS $$
declare
    taken bigint;
begin
    perform vouch(_task);
    select min(n - 1) into taken from unnest(_cells) with ordinality c (cell, n)
    where case (n - 1) % (_keys + 1)
        when _keys then false
        when 0 then (select true from records where file = _file and place = cell)
        else (select true from alternates where file = _file and number = ((n - 1) % (_keys + 1))::int and place = cell) end;
    if taken is null then
        with loaded as (
            select array_agg(cell order by n) as cells from unnest(_cells) with ordinality c (cell, n) group by (n - 1) / (_keys + 1)
        ), stored as (
            insert into records select _file, cells[1], cells[2:_keys], cells[_keys + 1] from loaded
        )
        insert into alternates select _file, n, cells[n + 1], cells[1] from loaded, generate_series(1, _keys - 1) n;
    end if;
    return taken;
end $$;
CREATE FUNCTION version1.look(_task bigint, _ref bigint, _replaces bigint, _give_up integer, _waited bigint) RETURNS version1.standing
    LANGUAGE plpgsql
    AS $$
declare
    _hash int := hash_of(_ref);
    latched boolean := vouch(_task) and latch(resource_latch(_hash));
    w waits;
    b blocker;
    s standing;
begin
    select * into w from waits where task = _task;
    if found then
        b := live_blocker(w);
    end if;
    if b is null then
        if not exists (select from holds where hash = _hash and task = _task and ref = _ref) then
            raise 'a waiter has dropped out of its queue';
        end if;
        delete from holds where _replaces <> 0 and hash = _hash and task = _task and ref = _replaces;
    elsif w.cancelled or _give_up <> 0 then
        s := standing_behind(b, w, case when w.cancelled then 3 else 2 end);
        delete from waits where task = _task;
        perform settle(_hash);
        perform nextval('deadlocks') where _give_up = 2 and not w.cancelled;
    else
        return standing_behind(b, w, 1);
    end if;
    update tasks set waited = waited + _waited where id = _task;
    unlisten *;
    return s;
end $$;
CREATE FUNCTION version1.lower_lock(_task bigint, _ref bigint, _mode integer) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    perform vouch(_task), latch(resource_latch(hash_of(_ref)));
    update holds set mode = _mode where hash = hash_of(_ref) and task = _task and ref = _ref;
    perform settle(hash_of(_ref));
end $$;
CREATE FUNCTION version1.mark(_task bigint, _ref bigint, _activity integer) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    perform vouch(_task), latch(resource_latch(hash_of(_ref)));
    perform mark_monitors(hash, resource, _activity) from holds where hash = hash_of(_ref) and task = _task and ref = _ref;
end $$;
CREATE FUNCTION version1.mark_monitors(_hash integer, _resource bytea, _activity integer) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    update keeps set activity = activity | _activity
    where hash = _hash and resource = _resource and monitor and activity | _activity <> activity;
end $$;
CREATE FUNCTION version1.note_seen(_terminal bigint, _at timestamp with time zone) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    update terminals set seen = _at where terminal = _terminal and timeout is not null and seen < _at;
end $$;
CREATE FUNCTION version1.queue_latch(name bytea) RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN (512 + (hashtext(encode(name, 'hex'::text)) & 255));
CREATE FUNCTION version1.read_queue(_task bigint, _name bytea, _item integer, _unit bigint, OUT was version1.queues, OUT contents bytea) RETURNS record
    LANGUAGE plpgsql
    AS $$
declare
    latched boolean := vouch(_task) and latch(queue_latch(_name));
begin
    select * into was from queues where name = _name;
    _item := coalesce(_item, was.cursor + 1);
    if not was.deleted and (_unit is null or was.unit in (0, _unit)) and _item between 1 and was.items then
        select data into contents from items where queue = was.id and item = _item;
        update queues set cursor = _item where name = _name and cursor <> _item;
    end if;
end $$;
CREATE FUNCTION version1.release(_task bigint, _ref bigint, _hash integer) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    delete from holds where hash = _hash and task = _task and ref = _ref and quiet;
    if found then
        return;
    end if;
    perform vouch(_task), latch(resource_latch(_hash));
    delete from holds where hash = _hash and task = _task and ref = _ref;
    perform settle(_hash);
end $$;
CREATE FUNCTION version1.release_many(_task bigint, _refs bigint[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
    hashes int[] := array(select hash_of(r) from unnest(_refs) r);
begin
    perform vouch(_task), latch_resources(hashes);
    -- Not a join: planned while the table was nearly empty, that would compare every lock with every ref.
    delete from holds where ctid = any (array(
        select (select ctid from holds where hash = hash_of(r) and task = _task and ref = r) from unnest(_refs) r));
    perform settle_all(hashes);
end $$;
CREATE FUNCTION version1.replace_record(_task bigint, _file bigint, _place bytea, _values bytea[], _data bytea, _index integer) RETURNS version1.outcome
    LANGUAGE plpgsql
    AS $$
declare
    f files;
    was bytea[];
    a record;
begin
    select * into strict f from files where id = _file and vouch(_task);
    select place || places into was from records where file = _file and place = _place;
    if not found then
        return (-1, false, false, null::bytea);
    end if;
    a := arrive(f, _values, was);
    if a.refusal <> 0 then
        return (a.refusal, false, false, null::bytea);
    end if;
    update records set places = a.places[2:], data = _data where file = _file and place = _place;
    if a.places = was then
        return (0, false, false, null::bytea);
    end if;
    for n in 2 .. cardinality(_values) loop
        update alternates set place = a.places[n] where file = _file and number = n - 1 and place = was[n] and was[n] <> a.places[n];
    end loop;
    perform save_counts(_file, f.records, (a.f).arrivals);
    return (0, true, a.duplicate, was[_index + 1]);
end $$;
CREATE FUNCTION version1.resource_latch(hash integer) RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN (hash & 255);
CREATE FUNCTION version1.save_counts(_file bigint, _records bigint, _arrivals bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    update files set records = _records, arrivals = _arrivals where id = _file and (records, arrivals) <> (_records, _arrivals);
end $$;
CREATE FUNCTION version1.settle(_hash integer) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
    w waits;
    after bigint := 0;
begin
    loop
        with holders as materialized (select h from held h where hash = _hash)
        select * into w from waits q
        where hash = _hash and ticket > after and not exists (select from holders where (h).resource = q.resource and blocks(h, q))
        order by ticket limit 1;
        exit when not found;
        after := w.ticket;
        if not alive(w.task) then
            delete from waits where task = w.task;
        elsif first_blocker(w) is null then
            delete from waits where task = w.task;
            perform grant_lock(w), pg_notify(channel(w.task), '');
        end if;
    end loop;
end $$;
CREATE FUNCTION version1.settle_all(hashes integer[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    perform settle(hash) from (select distinct hash from waits where hash = any (hashes)) contended;
end $$;
CREATE FUNCTION version1.settle_unit(_task bigint, _unit bigint, _commit boolean) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
    q queues;
begin
    perform vouch(_task);
    perform latch(n) from (select distinct queue_latch(name) n from queues where unit = _unit and unit <> 0 order by 1) sorted;
    for q in select * from queues where unit = _unit and unit <> 0 loop
        q.items := case when not _commit then q.settled when q.deleted then 0 else q.items end;
        delete from items where queue = q.id and item > q.items;
        update items set data = case when _commit then data else original end, original = null where queue = q.id and original is not null;
        if q.items = 0 then
            delete from queues where name = q.name;
        else
            update queues set items = q.items, cursor = least(cursor, q.items), unit = 0, settled = 0, deleted = false where name = q.name;
        end if;
    end loop;
end $$;
CREATE FUNCTION version1.span(microseconds bigint) RETURNS interval
    LANGUAGE sql IMMUTABLE
    RETURN ((microseconds)::double precision * '00:00:00.000001'::interval);
CREATE FUNCTION version1.standing_behind(b version1.blocker, w version1.waits, state integer) RETURNS version1.standing
    LANGUAGE plpgsql
    AS $$
declare
    s standing := (state, false, false, false, b.queued, b.task, b.terminal, null, null, null);
begin
    if b.task = 0 then
        s.expired := timed_out(b.terminal);
    else
        select terminal, program, host, pid into s.terminal, s.program, s.host, s.pid from tasks where id = b.task;
    end if;
    if state = 1 then
        s.front := not exists (select from waits where hash = w.hash and ticket < w.ticket);
        s.suspect := exists (select from holds h join waits q using (task) where h.hash = w.hash)
            or exists (
                select from keeps k join tasks t on t.terminal = k.terminal and t.terminal <> 0 join waits q on q.task = t.id
                where k.hash = w.hash and k.mode <> 0);
    end if;
    return s;
end $$;
CREATE FUNCTION version1.sweep() RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
    most constant int := 10000;
    _dead bigint[];
    _terminals bigint[];
    hashes int[];
begin
    if not pg_try_advisory_xact_lock(space(), sweep_latch()) then
        return;
    end if;
    _dead := array(select id from tasks where not alive(id));
    _terminals := array(select terminal from terminals where timeout < clock_timestamp() - seen and timed_out(terminal));
    if _dead = '{}' and _terminals = '{}' then
        return;
    end if;
    perform latch(n) from (
        select distinct terminal_latch(t) n from unnest(_terminals || array(select terminal from tasks where id = any (_dead))) t order by 1
    ) sorted;
    _terminals := array(select t from unnest(_terminals) t where timed_out(t));
    -- One snapshot, since another session may turn a dead task's wait into a hold.
    hashes := array(
        (select hash from holds where task = any (_dead) limit most)
        union all select hash from waits where task = any (_dead)
        union all select hash from keeps where terminal = any (_terminals));
    perform latch_resources(hashes);
    delete from holds where hash = any (hashes) and task = any (_dead);
    delete from waits where task = any (_dead);
    delete from keeps where terminal = any (_terminals);
    delete from terminals where terminal = any (_terminals);
    perform settle_all(hashes);
    if cardinality(hashes) >= most then
        return;
    end if;
    perform note_seen(terminal, seen_until) from tasks where id = any (_dead);
    with gone as (delete from tasks where id = any (_dead) returning waited)
    update totals set dead = dead + (select count(*) from gone), waited = waited + (select coalesce(sum(waited), 0) from gone);
end $$;
CREATE FUNCTION version1.sweep_latch() RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN '-257'::integer;
CREATE FUNCTION version1.terminal_latch(terminal bigint) RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN ('-1'::integer - (hashint8(terminal) & 255));
CREATE FUNCTION version1.timed_out(_terminal bigint) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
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
CREATE FUNCTION version1.upgrade(_task bigint, _terminal bigint, _timeout bigint, _id bytea, _borrowed bigint, _resource bytea, _mode integer) RETURNS SETOF version1.keeps
    LANGUAGE plpgsql
    AS $$
begin
    perform at_terminal(_task, _terminal, _timeout);
    perform latch(resource_latch(hash_of(_borrowed)));
    return query
        update keeps set mode = covering(mode, _mode) where terminal = _terminal and id = _id and resource = _resource returning *;
    delete from holds where hash = hash_of(_borrowed) and task = _task and ref = _borrowed;
    perform settle(hash_of(_borrowed));
end $$;
CREATE FUNCTION version1.vouch(task bigint) RETURNS boolean
    LANGUAGE sql
    RETURN CASE WHEN version1.is_mine(task) THEN true ELSE version1.disown() END;
CREATE TABLE version1.alternates (
    file bigint NOT NULL,
    number integer NOT NULL,
    place bytea NOT NULL,
    record bytea NOT NULL
);
CREATE VIEW version1.claims AS
 SELECT holds.hash,
    holds.resource,
    holds.label,
    holds.task,
    NULL::bigint AS terminal,
    holds.owner,
    holds.mode,
    (0)::bigint AS ticket,
    holds.ref,
    NULL::bytea AS id,
    holds.since
   FROM version1.holds
UNION ALL
 SELECT waits.hash,
    waits.resource,
    waits.label,
    waits.task,
    waits.terminal,
    waits.owner,
    waits.mode,
    waits.ticket,
    waits.ref,
    NULL::bytea AS id,
    waits.since
   FROM version1.waits
UNION ALL
 SELECT keeps.hash,
    keeps.resource,
    keeps.label,
    0 AS task,
    keeps.terminal,
    0 AS owner,
    keeps.mode,
    0 AS ticket,
    0 AS ref,
    keeps.id,
    keeps.since
   FROM version1.keeps;
CREATE UNLOGGED SEQUENCE version1.deadlocks
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE VIEW version1.entries AS
 SELECT c.hash,
    c.resource,
    c.label,
    c.task,
    COALESCE(c.terminal, t.terminal) AS terminal,
    t.program,
    t.host,
    t.pid,
    c.owner,
    c.mode,
    c.ticket,
    c.ref,
    c.id,
    (floor(EXTRACT(epoch FROM c.since)))::bigint AS since,
        CASE
            WHEN (c.task = 0) THEN (NOT version1.timed_out(c.terminal))
            ELSE version1.alive(c.task)
        END AS live
   FROM (version1.claims c
     LEFT JOIN LATERAL ( SELECT tasks.id,
            tasks.terminal,
            tasks.program,
            tasks.host,
            tasks.pid,
            tasks.seen_until,
            tasks.waited
           FROM version1.tasks
          WHERE (tasks.id = c.task)
         OFFSET 0) t ON (true));
ALTER TABLE version1.files ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME version1.files_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE UNLOGGED SEQUENCE version1.grants
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE version1.items (
    queue bigint NOT NULL,
    item integer NOT NULL,
    data bytea NOT NULL,
    original bytea
);
ALTER TABLE version1.queues ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME version1.queues_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE version1.records (
    file bigint NOT NULL,
    place bytea NOT NULL,
    places bytea[] NOT NULL,
    data bytea NOT NULL
)
WITH (fillfactor='90');
CREATE SEQUENCE version1.task_ids
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE version1.terminals (
    terminal bigint NOT NULL,
    timeout interval,
    seen timestamp with time zone NOT NULL
);
CREATE UNLOGGED SEQUENCE version1.tickets
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE UNLOGGED TABLE version1.totals (
    sole boolean DEFAULT true NOT NULL,
    since timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    dead bigint DEFAULT 0 NOT NULL,
    waited bigint DEFAULT 0 NOT NULL
);
CREATE TABLE version1.version (
    version integer NOT NULL,
    space bigint NOT NULL
);
COPY version1.alternates (file, number, place, record) FROM stdin;
1	1	\\x61610000000000000001	\\x3031
1	1	\\x61610000000000000002	\\x3032
\.
COPY version1.files (id, folded, name, record_size, is_binary, record_limit, keys, records, arrivals) FROM stdin;
1	\\x2f70726f642f73746f636b	\\x2f70726f642f53544f434b	8	f	3	{66,1,2,0,66,3,2,1}	2	2
\.
COPY version1.holds (task, ref, since, hash, owner, mode, resource, label, quiet) FROM stdin;
3	-3636670296968134654	2026-12-20 02:51:16.883551+00	-846728286	1	2	\\x20454d5044454d4f00454d502d524547494f4e	\\x	t
3	7731953387872190467	2026-12-20 02:51:16.890648+00	1800235684	1	2	\\x20454d5044454d4f00494e532d524547494f4e	\\x	t
3	1872013937512284164	2026-12-20 02:51:16.890894+00	435862210	1	2	\\x20454d5044454d4f004f52472d524547494f4e	\\x	t
3	6657316161975222277	2026-12-20 02:51:16.891773+00	1550027207	2	3	\\x21454d5044454d4f00454d504c4f594545000e	\\x	f
3	3221579454614601737	2026-12-20 02:51:16.985309+00	750082418	3	5	\\x04504159	\\x	t
3	-2399102881107017718	2026-12-20 02:51:16.985679+00	-558584668	3	5	\\x04756e6974206f6620776f726b2037393865346233616538303765343730	\\x	t
3	-5515205583973646325	2026-12-20 02:51:16.987767+00	-1284108866	4	5	\\x0152	\\x	t
\.
COPY version1.items (queue, item, data, original) FROM stdin;
1	1	\\x6669727374	\N
2	1	\\x756e646f6e65	\\x6b657074
\.
COPY version1.keeps (terminal, since, hash, mode, activity, tag, monitor, id, resource, label) FROM stdin;
6066630173044768768	2026-12-20 02:51:16.899071+00	1550027207	5	0	8	f	\\x4b	\\x21454d5044454d4f00454d504c4f594545000e	\\x
6066630173044768768	2026-12-20 02:51:16.903366+00	1550027207	0	0	8	t	\\x57	\\x21454d5044454d4f00454d504c4f594545000e	\\x
\.
COPY version1.queues (id, name, items, cursor, recoverable, unit, settled, deleted) FROM stdin;
1	\\x4e4f544553	1	0	f	0	0	f
2	\\x504159	1	0	t	8759021041655211120	1	f
\.
COPY version1.records (file, place, places, data) FROM stdin;
1	\\x3031	{"\\\\x61610000000000000001"}	\\x3031616120202020
1	\\x3032	{"\\\\x61610000000000000002"}	\\x3032616120202020
\.
COPY version1.tasks (id, terminal, program, host, pid, seen_until, waited) FROM stdin;
3	6066630173044768768	\\x41	\\x65617374	22162	2026-12-20 02:51:18.867951+00	0
\.
COPY version1.terminals (terminal, timeout, seen) FROM stdin;
6066630173044768768	\N	2026-12-20 02:51:16.899485+00
\.
COPY version1.totals (sole, since, dead, waited) FROM stdin;
t	2026-12-20 02:51:16.431586+00	0	0
\.
COPY version1.version (version, space) FROM stdin;
1	4392118281527081806
\.
COPY version1.waits (task, ref, since, ticket, terminal, hash, owner, mode, activity, cancelled, resource, label) FROM stdin;
\.
SELECT pg_catalog.setval('version1.deadlocks', 1, false);
SELECT pg_catalog.setval('version1.files_id_seq', 1, true);
SELECT pg_catalog.setval('version1.grants', 12, true);
SELECT pg_catalog.setval('version1.queues_id_seq', 2, true);
SELECT pg_catalog.setval('version1.task_ids', 3, true);
SELECT pg_catalog.setval('version1.tickets', 1, false);
ALTER TABLE ONLY version1.alternates
    ADD CONSTRAINT alternates_pkey PRIMARY KEY (file, number, place);
ALTER TABLE ONLY version1.files
    ADD CONSTRAINT files_folded_key UNIQUE (folded);
ALTER TABLE ONLY version1.files
    ADD CONSTRAINT files_pkey PRIMARY KEY (id);
ALTER TABLE ONLY version1.items
    ADD CONSTRAINT items_pkey PRIMARY KEY (queue, item);
ALTER TABLE ONLY version1.keeps
    ADD CONSTRAINT keeps_pkey PRIMARY KEY (terminal, id);
ALTER TABLE ONLY version1.queues
    ADD CONSTRAINT queues_pkey PRIMARY KEY (name);
ALTER TABLE ONLY version1.records
    ADD CONSTRAINT records_pkey PRIMARY KEY (file, place);
ALTER TABLE ONLY version1.tasks
    ADD CONSTRAINT tasks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY version1.terminals
    ADD CONSTRAINT terminals_pkey PRIMARY KEY (terminal);
ALTER TABLE ONLY version1.totals
    ADD CONSTRAINT totals_pkey PRIMARY KEY (sole);
ALTER TABLE ONLY version1.waits
    ADD CONSTRAINT waits_pkey PRIMARY KEY (task);
CREATE INDEX holds_hash_idx ON version1.holds USING btree (hash) WITH (deduplicate_items=off);
CREATE INDEX items_queue_idx ON version1.items USING btree (queue) WHERE (original IS NOT NULL);
CREATE INDEX keeps_hash_idx ON version1.keeps USING btree (hash);
CREATE INDEX queues_unit_idx ON version1.queues USING btree (unit) WHERE (unit <> 0);
CREATE INDEX tasks_terminal_idx ON version1.tasks USING btree (terminal) WHERE (terminal <> 0);
CREATE INDEX waits_hash_ticket_idx ON version1.waits USING btree (hash, ticket);
