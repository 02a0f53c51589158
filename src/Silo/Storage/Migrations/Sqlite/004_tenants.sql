-- Times are seconds since 1970.

create table tenant (
    name text primary key,
    calls_a_second integer not null
);

-- The key of a tenant or of an operator. Only its SHA-256 is kept: it is 256 random bits, so nothing slower is needed.
create table access_key (
    id text primary key,
    role text not null,
    holder text not null,
    hash blob not null,
    created_at integer not null,
    revoked_at integer
);

create table console_session (
    hash blob primary key,
    key_id text not null,
    expires_at integer not null
);

-- What all silos of the cluster know, and no client does.
create table cluster_secret (
    name text primary key,
    value blob not null
);

-- Addresses have 64 digits here, so that they sort as numbers.
create table tenant_account (
    tenant text not null,
    address text not null,
    primary key (tenant, address)
);

create table feed_event (
    tenant text not null,
    id integer not null,
    announcement text not null unique,
    account text not null,
    stored_at integer not null,
    body text not null,
    primary key (tenant, id)
);

create index feed_event_by_account on feed_event (account, stored_at);

create index feed_event_by_time on feed_event (tenant, stored_at);

create table stored_reply (
    tenant text not null,
    idempotency_key text not null,
    request_hash blob not null,
    body blob not null,
    stored_at integer not null,
    primary key (tenant, idempotency_key)
);

create index stored_reply_by_time on stored_reply (stored_at);
