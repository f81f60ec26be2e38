"""Create the store."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "campaigns",
        sa.Column("serial", SERIAL, nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("family", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("filename", sa.Text(), nullable=False),
        sa.Column("family_text", sa.Text(), nullable=False),
        sa.Column("settings", sa.Text(), nullable=False),
        sa.Column("results", sa.Text(), nullable=False),
        sa.Column("sizes", sa.Text(), nullable=True),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("budget", sa.Integer(), nullable=False),
        sa.Column("proof_budget", sa.Integer(), nullable=False),
        sa.Column("priority", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("problem", sa.Text(), nullable=True),
        sa.Column("derivation", sa.Text(), nullable=True),
        sa.Column("strikes", sa.Integer(), nullable=False),
        sa.Column("spent", sa.Double(), nullable=False),
        sa.Column("pace", sa.Double(), nullable=True),
        sa.Column("created", sa.Double(), nullable=False),
        sa.Column("finished", sa.Double(), nullable=True),
        sa.CheckConstraint(
            "(state = 'failed') = (problem IS NOT NULL)", name=op.f("ck_campaigns_problem")
        ),
        sa.CheckConstraint(
            "priority IN ('high', 'normal', 'low')", name=op.f("ck_campaigns_priority")
        ),
        sa.CheckConstraint(
            "state NOT IN ('proving', 'done') OR derivation IS NOT NULL",
            name=op.f("ck_campaigns_derivation"),
        ),
        sa.CheckConstraint(
            "state IN ('running', 'proving', 'done', 'failed', 'cancelled')",
            name=op.f("ck_campaigns_state"),
        ),
        sa.PrimaryKeyConstraint("serial", name=op.f("pk_campaigns")),
        sa.UniqueConstraint("id", name=op.f("uq_campaigns_id")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("campaigns") as batch_op:
        batch_op.create_index(batch_op.f("ix_campaigns_state"), ["state"])

    op.create_table(
        "attempts",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("campaign_id", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=True),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("worker", sa.Text(), nullable=False),
        sa.Column("started", sa.Double(), nullable=False),
        sa.Column("seconds", sa.Double(), nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["campaign_id"],
            ["campaigns.id"],
            name=op.f("fk_attempts_campaign_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_attempts")),
    )
    with op.batch_alter_table("attempts") as batch_op:
        batch_op.create_index(batch_op.f("ix_attempts_campaign_id_id"), ["campaign_id", "id"])

    op.create_table(
        "formulas",
        sa.Column("id", SERIAL, nullable=False),
        sa.Column("campaign_id", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("result", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("parent_id", SERIAL, nullable=True),
        sa.Column("statuses", sa.Text(), nullable=False),
        sa.Column("preview", sa.Text(), nullable=False),
        sa.Column("created", sa.Double(), nullable=False),
        sa.Column("formula", sa.Text(), nullable=False),
        sa.Column("certificate", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["campaign_id"],
            ["campaigns.id"],
            name=op.f("fk_formulas_campaign_id"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["parent_id"], ["formulas.id"], name=op.f("fk_formulas_parent_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_formulas")),
        sa.UniqueConstraint("campaign_id", "key", name=op.f("uq_formulas_campaign_id_key")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("formulas") as batch_op:
        batch_op.create_index(batch_op.f("ix_formulas_parent_id"), ["parent_id"])

    op.create_table(
        "tickets",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("campaign_id", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("rank", sa.Integer(), nullable=False),
        sa.Column("issued", sa.Double(), nullable=False),
        sa.Column("worker", sa.Text(), nullable=True),
        sa.Column("process", sa.Integer(), nullable=True),
        sa.Column("started", sa.Double(), nullable=True),
        sa.Column("expires", sa.Double(), nullable=True),
        sa.CheckConstraint("kind IN ('solve', 'reduce', 'prove')", name=op.f("ck_tickets_kind")),
        sa.CheckConstraint("(worker IS NULL) = (expires IS NULL)", name=op.f("ck_tickets_lease")),
        sa.ForeignKeyConstraint(
            ["campaign_id"],
            ["campaigns.id"],
            name=op.f("fk_tickets_campaign_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_tickets")),
    )
    with op.batch_alter_table("tickets") as batch_op:
        batch_op.create_index(batch_op.f("ix_tickets_campaign_id"), ["campaign_id"])
        batch_op.create_index(
            "uq_tickets_one_reducer",
            ["campaign_id"],
            unique=True,
            sqlite_where=sa.text("kind <> 'solve'"),
            postgresql_where=sa.text("kind <> 'solve'"),
        )

    op.create_table(
        "solves",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("ticket_id", sa.Text(), nullable=True),
        sa.Column("term", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["ticket_id"], ["tickets.id"], name=op.f("fk_solves_ticket_id"), ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_solves")),
    )
    with op.batch_alter_table("solves") as batch_op:
        batch_op.create_index(
            "ix_solves_ticket_id",
            ["ticket_id"],
            sqlite_where=sa.text("ticket_id IS NOT NULL"),
            postgresql_where=sa.text("ticket_id IS NOT NULL"),
        )

    op.create_table(
        "tags",
        sa.Column("tag", sa.Text(), nullable=False),
        sa.Column("formula_id", SERIAL, nullable=False),
        sa.ForeignKeyConstraint(
            ["formula_id"], ["formulas.id"], name=op.f("fk_tags_formula_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("tag", "formula_id", name=op.f("pk_tags")),
    )
    with op.batch_alter_table("tags") as batch_op:
        batch_op.create_index(batch_op.f("ix_tags_formula_id"), ["formula_id"])

    op.create_table(
        "demands",
        sa.Column("campaign_id", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("job", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("ticket_id", sa.Text(), nullable=True),
        sa.Column("strikes", sa.Integer(), nullable=False),
        sa.Column("failure", sa.Text(), nullable=True),
        sa.CheckConstraint(
            "(state = 'failed') = (failure IS NOT NULL)", name=op.f("ck_demands_failure")
        ),
        sa.CheckConstraint("state IN ('open', 'done', 'failed')", name=op.f("ck_demands_state")),
        sa.ForeignKeyConstraint(
            ["campaign_id"],
            ["campaigns.id"],
            name=op.f("fk_demands_campaign_id"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(["key"], ["solves.key"], name=op.f("fk_demands_key")),
        sa.ForeignKeyConstraint(
            ["ticket_id"], ["tickets.id"], name=op.f("fk_demands_ticket_id"), ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("campaign_id", "key", name=op.f("pk_demands")),
        sa.UniqueConstraint(
            "campaign_id", "position", name=op.f("uq_demands_campaign_id_position")
        ),
    )
    with op.batch_alter_table("demands") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_demands_campaign_id_state_position"),
            ["campaign_id", "state", "position"],
        )
        batch_op.create_index(batch_op.f("ix_demands_key"), ["key"])
        batch_op.create_index(
            "ix_demands_ticket_id",
            ["ticket_id"],
            sqlite_where=sa.text("ticket_id IS NOT NULL"),
            postgresql_where=sa.text("ticket_id IS NOT NULL"),
        )


def downgrade() -> None:
    op.drop_table("demands")
    op.drop_table("tags")
    op.drop_table("solves")
    op.drop_table("tickets")
    op.drop_table("formulas")
    op.drop_table("attempts")
    op.drop_table("campaigns")
