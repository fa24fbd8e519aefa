-- The grant rules. They are those of lock.Queue, and a property test holds the two together.
-- Every function here is called with the resource latched.

-- The set of modes that a mode keeps out, a bit for each.
create function keeps_out(mode int) returns int language sql immutable
    return ('{0, 32, 56, 52, 60, 62}'::int[])[mode + 1];

create function is_among(mode int, modes int) returns boolean language sql immutable
    return modes & (1 << mode) <> 0;

-- The weakest mode that covers both.
create function covering(a int, b int) returns int language sql immutable
    return array_position('{0, 32, 56, 52, 60, 62}'::int[], keeps_out(a) | keeps_out(b)) - 1;

create function blocks(h held, w waits) returns boolean language sql immutable
    return is_among(w.mode, keeps_out(h.mode))
        and case when h.task = 0 then h.terminal <> w.terminal else h.task <> w.task or h.owner <> w.owner end;

create type blocker as (task bigint, terminal bigint, queued boolean);

-- The first claim that a request must outlast: a holder, or else a waiter ahead. Null if there is none.
create function first_blocker(w waits) returns blocker language plpgsql as $$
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

create function mark_monitors(_hash int, _resource bytea, _activity int) returns void language plpgsql as $$
begin
    update keeps set activity = activity | _activity
    where hash = _hash and resource = _resource and monitor and activity | _activity <> activity;
end $$;

create function grant_lock(w waits) returns void language plpgsql as $$
declare
    counted bigint := nextval('grants');
begin
    insert into holds values (w.task, w.ref, now(), w.hash, w.owner, w.mode, w.resource, w.label);
    if w.activity <> 0 then
        perform mark_monitors(w.hash, w.resource, w.activity);
    end if;
end $$;

-- Grants every wait that has no blocker, in order of arrival, and wakes its task.
-- It serves each resource that has this hash.
create function settle(_hash int) returns void language plpgsql as $$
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

create function settle_all(hashes int[]) returns void language plpgsql as $$
begin
    perform settle(hash) from (select distinct hash from waits where hash = any (hashes)) contended;
end $$;

-- As first_blocker, once dead tasks have been cleared out of the way. A wait may be granted by that.
create function live_blocker(w waits) returns blocker language plpgsql as $$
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
