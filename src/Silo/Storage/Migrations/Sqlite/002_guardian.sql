create table enrolled_account (
    address text primary key
) without rowid;

-- Every vote and refusal. A request that is repeated and refused for the same reason is one row.
create table decision (
    guardian text not null,
    ballot_hash text not null,
    voted integer not null,
    reason text not null,
    account text not null,
    ballot text not null,
    decided_at text not null,
    primary key (guardian, ballot_hash, voted, reason)
);

create index decision_by_time on decision (decided_at);

-- A passkey has no power until an account's policy lists its hash.
create table passkey (
    credential_id blob primary key,
    public_key blob not null,
    created_at text not null
);
