-- Temporary storage. The rules are those of record.QueueState, and a property test
-- holds the two together. They run here so that a change is one transaction of one
-- round trip, which no stopped or distant client can hold up or lose every race for.

-- The columns after the name are the fields of record.QueueState.
create table queues (
    id bigint generated always as identity,
    name bytea primary key,
    items int not null,
    cursor int not null,
    recoverable boolean not null,
    unit bigint not null,
    settled int not null,
    deleted boolean not null
) with (fillfactor = 50);
create index on queues (unit) where unit <> 0;

create table items (
    queue bigint,
    item int,
    data bytea not null,
    -- The data as at the last syncpoint, if an unsettled unit has rewritten the item.
    original bytea,
    primary key (queue, item)
);
create index on items (queue) where original is not null;

-- No function takes one of these together with a latch of the lock core.
create function queue_latch(name bytea) returns int language sql immutable
    return 512 + (hashtext(encode(name, 'hex')) & 255);

-- Returns the queue as it was, from which the caller can tell any refusal.
-- _verb is 0 to append, 1 to rewrite and 2 to delete.
create function change_queue(
    _task bigint, _name bytea, _verb int, _item int, _data bytea, _recoverable boolean, _unit bigint, out was queues, out done boolean
) language plpgsql as $$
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

-- Reads an item, or the next if _item is null. _unit is null to see any unit's changes.
create function read_queue(_task bigint, _name bytea, _item int, _unit bigint, out was queues, out contents bytea) language plpgsql as $$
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

create function settle_unit(_task bigint, _unit bigint, _commit boolean) returns void language plpgsql as $$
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
