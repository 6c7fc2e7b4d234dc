"""Campaigns as a scenario states them, with a module for each kind. `events` and `dated_rewards` pay them."""

from mockserver.loyalty.campaigns.anniversary import AnniversaryCampaign
from mockserver.loyalty.campaigns.base import Campaign, CampaignProgress, RewardCampaign
from mockserver.loyalty.campaigns.event import EventCampaign
from mockserver.loyalty.campaigns.milestone import DistinctCampaign, TotalCampaign
from mockserver.loyalty.campaigns.multiplier import MultiplierCampaign
from mockserver.loyalty.campaigns.scheduled import ScheduledCampaign
from mockserver.loyalty.campaigns.social import SocialCampaign
from mockserver.loyalty.campaigns.stamps import StampsCampaign
from mockserver.loyalty.campaigns.streak import StreakCampaign
from mockserver.loyalty.conditions import Condition

__all__ = [
    "AnniversaryCampaign",
    "Campaign",
    "CampaignProgress",
    "Condition",
    "DistinctCampaign",
    "EventCampaign",
    "MultiplierCampaign",
    "RewardCampaign",
    "ScheduledCampaign",
    "SocialCampaign",
    "StampsCampaign",
    "StreakCampaign",
    "TotalCampaign",
]

# A kind comes after those that it extends. Where two share a key, the later one's default counts as idle.
Campaign.kinds = (
    MultiplierCampaign,
    EventCampaign,
    StreakCampaign,
    StampsCampaign,
    TotalCampaign,
    DistinctCampaign,
    SocialCampaign,
    AnniversaryCampaign,
    ScheduledCampaign,
)
