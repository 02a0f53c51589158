create table enrolled_account (
    address text collate "C" primary key
);

-- Every vote and refusal. A request that is repeated and refused for the same reason is one row.
create table decision (
    guardian text not null,
    ballot_hash text not null,
    voted boolean not null,
    reason text not null,
    account text not null,
    ballot text not null,
    decided_at text collate "C" not null
);

-- A reason can be longer than an index entry may.
create unique index decision_once on decision (guardian, ballot_hash, voted, md5(reason));

create index decision_by_time on decision (decided_at);

-- A passkey has no power until an account's policy lists its hash.
create table passkey (
    credential_id bytea primary key,
    public_key bytea not null,
    created_at text not null
);
