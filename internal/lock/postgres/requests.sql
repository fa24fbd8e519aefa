-- What a task asks. Each function is one round trip and one transaction.

-- How a request stands, and what is first in its way. It is null for a lock that is held.
create type standing as (
    state int, -- 1 waiting, 2 refused, 3 cancelled
    -- A holder of the resource is itself waiting, so there may be a deadlock.
    suspect boolean,
    -- The blocker is a terminal whose time has run out.
    expired boolean,
    -- Nobody waits ahead of the request.
    front boolean,
    queued boolean, task bigint, terminal bigint, program bytea, host bytea, pid int
);

create function standing_behind(b blocker, w waits, state int) returns standing language plpgsql as $$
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

-- The server sets up each expression anew in each transaction, so acquire and release have as few as will do.
create function acquire(
    _task bigint, _terminal bigint, _owner int, _ref bigint, _replaces bigint, _hash int,
    _resource bytea, _label bytea, _mode int, _activity int, _wait boolean
) returns standing language plpgsql as $$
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

create function contend(w waits, _replaces bigint, _wait boolean) returns standing language plpgsql as $$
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

-- Whether a blocker has died or expired. It is far cheaper than a look.
create function is_gone(_task bigint, _terminal bigint) returns boolean language plpgsql as $$
begin
    return case when _task = 0 then timed_out(_terminal) else not alive(_task) end;
end $$;

-- Looks at the task's wait again. It ends the wait if that has been granted or
-- cancelled, or if _give_up is 1, for the wait limit, or 2, for a deadlock.
create function look(_task bigint, _ref bigint, _replaces bigint, _give_up int, _waited bigint) returns standing language plpgsql as $$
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

create function release(_task bigint, _ref bigint, _hash int) returns void language plpgsql as $$
begin
    delete from holds where hash = _hash and task = _task and ref = _ref and quiet;
    if found then
        return;
    end if;
    perform vouch(_task), latch(resource_latch(_hash));
    delete from holds where hash = _hash and task = _task and ref = _ref;
    perform settle(_hash);
end $$;

create function release_many(_task bigint, _refs bigint[]) returns void language plpgsql as $$
declare
    hashes int[] := array(select hash_of(r) from unnest(_refs) r);
begin
    perform vouch(_task), latch_resources(hashes);
    -- Not a join: planned while the table was nearly empty, that would compare every lock with every ref.
    delete from holds where ctid = any (array(
        select (select ctid from holds where hash = hash_of(r) and task = _task and ref = r) from unnest(_refs) r));
    perform settle_all(hashes);
end $$;

create function lower_lock(_task bigint, _ref bigint, _mode int) returns void language plpgsql as $$
begin
    perform vouch(_task), latch(resource_latch(hash_of(_ref)));
    update holds set mode = _mode where hash = hash_of(_ref) and task = _task and ref = _ref;
    perform settle(hash_of(_ref));
end $$;

create function mark(_task bigint, _ref bigint, _activity int) returns void language plpgsql as $$
begin
    perform vouch(_task), latch(resource_latch(hash_of(_ref)));
    perform mark_monitors(hash, resource, _activity) from holds where hash = hash_of(_ref) and task = _task and ref = _ref;
end $$;

-- Clears what dead tasks and expired terminals have left, unless another session is doing so.
-- It takes only so many locks at a time, because it has their latches meanwhile.
create function sweep() returns void language plpgsql as $$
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

create function begin_task(_program bytea, _host bytea, _pid int) returns bigint language plpgsql as $$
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

create function end_task(_task bigint, _refs bigint[]) returns void language plpgsql as $$
declare
    _waited bigint;
begin
    perform leave_terminal(_task);
    perform release_many(_task, _refs);
    delete from tasks where id = _task returning waited into _waited;
    update totals set waited = waited + _waited where _waited > 0;
    perform set_config('legacylock.life', '', false);
end $$;
